package io.flinkmpc.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.awt.image.BufferedImage;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens the page in headless Chromium. The screenshots stay in {@code target/screenshots}. */
@Tag("slow")
class HtmlReportBrowserTest {
    private static final int RED = Integer.decode(SampleReports.RED);

    @TempDir Path folder;

    @ParameterizedTest
    @ValueSource(ints = {2, 256})
    void theBusiestWorkerShowsAndNamesStayText(int workers) throws Exception {
        Path page = folder.resolve("report.html");
        Files.writeString(
                page,
                SampleReports.page(
                        SampleReports.ruleWith(SampleReports.MARKUP),
                        workers,
                        500_000,
                        SampleReports.MARKUP));
        Path screenshot =
                Files.createDirectories(Path.of("target", "screenshots"))
                        .resolve("report-p" + workers + ".png");
        Files.deleteIfExists(screenshot);

        String document = open(page, screenshot.toAbsolutePath());

        assertThat(document).contains("Join tree", "&lt;img src=x&gt;").doesNotContain("<img");
        assertThat(tallestRunOf(RED, ImageIO.read(screenshot.toFile())))
                .as("the height of the overloaded worker's bar")
                .isGreaterThan(15);
    }

    private String open(Path page, Path screenshot) throws Exception {
        Optional<Path> chromium =
                Pattern.compile(File.pathSeparator)
                        .splitAsStream(System.getenv("PATH"))
                        .map(directory -> Path.of(directory, "chromium"))
                        .filter(Files::isExecutable)
                        .findFirst();
        assumeTrue(chromium.isPresent(), "chromium is not on the PATH");
        Path document = folder.resolve("document.html");
        Path log = folder.resolve("chromium.log");
        Process browser =
                new ProcessBuilder(
                                chromium.get().toString(),
                                "--headless",
                                // Its sandbox cannot start as root, as which containers run tests.
                                "--no-sandbox",
                                "--disable-gpu",
                                "--disable-background-networking",
                                "--host-resolver-rules=MAP * ~NOTFOUND",
                                "--user-data-dir=" + folder.resolve("profile"),
                                "--window-size=1200,1500",
                                "--screenshot=" + screenshot,
                                "--dump-dom",
                                page.toUri().toString())
                        .redirectOutput(document.toFile())
                        .redirectError(log.toFile())
                        .start();
        try {
            assertThat(browser.waitFor(3, TimeUnit.MINUTES)).as("Chromium ended").isTrue();
            assertThat(browser.exitValue()).as(Files.readString(log)).isZero();
        } finally {
            browser.destroyForcibly();
        }
        return Files.readString(document);
    }

    private static int tallestRunOf(int colour, BufferedImage image) {
        int tallest = 0;
        for (int x = 0; x < image.getWidth(); x++) {
            int run = 0;
            for (int y = 0; y < image.getHeight(); y++) {
                run = (image.getRGB(x, y) & 0xffffff) == colour ? run + 1 : 0;
                tallest = Math.max(tallest, run);
            }
        }
        return tallest;
    }
}
