import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.table.functions.ScalarFunction;

/** Returns its number once a file exists. Until then it says so, in a file beside that one. */
public class Gate extends ScalarFunction {
    private transient boolean open;

    public Integer eval(Integer number, String file) throws IOException, InterruptedException {
        while (!open && !Files.exists(Path.of(file))) {
            Files.writeString(Path.of(file + ".reached"), "");
            Thread.sleep(50);
        }
        open = true;
        return number;
    }
}
