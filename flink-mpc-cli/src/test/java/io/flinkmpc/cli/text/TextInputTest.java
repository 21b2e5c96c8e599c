package io.flinkmpc.cli.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkmpc.cli.input.DataFile;
import io.flinkmpc.cli.input.Demand;
import io.flinkmpc.cli.input.InputTable;
import io.flinkmpc.cli.input.Listing;
import io.flinkmpc.cli.input.TableRows;
import io.flinkmpc.core.query.QueryException;
import io.flinkmpc.spi.ColumnType;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextInputTest {
    @TempDir Path folder;
    private Demand demand = Demand.EVERYTHING;

    private InputTable read(String text, String... options) throws IOException {
        return read(text.getBytes(StandardCharsets.UTF_8), options);
    }

    private InputTable read(byte[] bytes, String... options) throws IOException {
        Files.write(folder.resolve("t.csv"), bytes);
        Map<String, String> values = new HashMap<>();
        for (int index = 0; index < options.length; index += 2) {
            values.put(options[index], options[index + 1]);
        }
        List<DataFile> files = Listing.of(DataFile.locate(folder.toString())).files();
        return TextInput.inspect(files, new TextOptions("T", values), demand, 4);
    }

    private String rows(String text, String... options) throws IOException {
        return TableRows.of(read(text, options)).toString();
    }

    private void assertRefused(String text, String... parts) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(QueryException.class)
                .hasMessageContainingAll(parts);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '^',
            textBlock =
                    """
                    1 ~ -9223372036854775808         | BIGINT         | 1, -9223372036854775808
                    7 ~ 007                          | STRING         | 7, 007
                    1 ~ 12345678901234567891         | DECIMAL(20, 0) | 1, 12345678901234567891
                    1 ~ NA                           | STRING         | 1, NA
                    1 ~ +4930123                     | STRING         | 1, +4930123
                    12 ~ 2E5                         | STRING         | 12, 2E5
                    1.5 ~ 1.25e-03                   | DECIMAL(6, 5)  | 1.5, 0.00125
                    1.5 ~ 1e+300 ~ NaN               | DOUBLE         | 1.5, 1.0E300, NaN
                    1234567890123456789 ~ NaN        | STRING         | 1234567890123456789, NaN
                    1,234.5 ~ 7                      | DECIMAL(5, 1)  | 1234.5, 7
                    1.234,5 ~ \u22127                | DECIMAL(5, 1)  | 1234.5, -7
                    1,234 ~ 5,678                    | STRING         | 1,234, 5,678
                    192.168.100.200 ~ 10.100.200.250 | STRING         | 192.168.100.200, 10.100.200.250
                    TRUE ~ false                     | BOOLEAN        | true, false
                    1/2/2024 ~ 1/31/2024             | DATE           | 2024-01-02, 2024-01-31
                    1/2/2024 ~ 31/1/2024             | DATE           | 2024-02-01, 2024-01-31
                    1/31/2024 ~ 31/1/2024            | STRING         | 1/31/2024, 31/1/2024
                    2023-02-29 ~ 2024-02-29          | STRING         | 2023-02-29, 2024-02-29
                    2024-01-31 ~ 2024-01-31T01:02:03.5 | TIMESTAMP    | 2024-01-31T00:00, 2024-01-31T01:02:03.500
                    1/31/2024 12:05 AM               | TIMESTAMP      | 2024-01-31T00:05
                    2024-01-31T01:02:03+02:00        | STRING         | 2024-01-31T01:02:03+02:00
                    infinity ~ 2024-01-31 ~ -infinity | DATE          | +5881580-07-11, 2024-01-31, -5877641-06-24
                    infinity ~ 1.5                   | DOUBLE         | Infinity, 1.5
                    infinity ~ -infinity             | STRING         | infinity, -infinity
                    23:59:01 ~ infinity              | STRING         | 23:59:01, infinity
                    23:59:01                         | TIME           | 23:59:01
                    1 ~ "" ~ NULL ~ "NULL"           | STRING         | 1, , null, NULL
                    "1" ~ "" ~ \\N                   | BIGINT         | 1, null, null
                    """)
    void infersOnlyTypesThatChangeNoValue(String fields, String type, String values)
            throws IOException {
        InputTable table = read("key;value\n1;" + fields.replace(" ~ ", "\n1;"));
        assertThat(table.types().get(1)).hasToString(type);
        assertThat(TableRows.of(table).stream().map(row -> row.get(1)).toList())
                .hasToString("[" + values + "]");
    }

    @Test
    void readsAColumnThatTurnsToTextOnRow900000AsText() throws IOException {
        InputTable table = read("1,2\n".repeat(899_999) + "3,x\n" + "4,5\n".repeat(1000));
        assertThat(table.types()).containsExactly(ColumnType.BIGINT, ColumnType.STRING);
        assertThat(table.rows()).isEqualTo(901_000);
        assertThat(table.splits()).hasSize(8);
        assertThat(table.notes()).contains("Column c2 of T is text because of 'x' on line 900000");
    }

    @Test
    void givesAColumnAsAValueAndAsItIsSpelledAtOnce() throws IOException {
        assertThat(TableRows.of(read("n,day\n1.50,31.01.2024\n,\\N\n").spelled()))
                .hasToString("[[1.5, 2024-01-31, 1.50, 31.01.2024], [null, null, null, null]]");
    }

    @Test
    void namesTheLineOfAFaultInALaterSplit() {
        String sound = "# edges\r\na,b\r\n" + "1,\"x\r\ny\"\r\n".repeat(50_000);
        assertRefused(sound + "1,2,3\r\n1,2\r\n", "t.csv, line 100003", "3 fields");
        assertRefused(sound + "1\r\n", "line 100003", "1 field ");
        assertRefused(sound + "1,\"open\r\n" + "1,2\r\n".repeat(50_000), "line 100003", "quote");
    }

    @Test
    void takesNoRaggedRowForATitle() {
        assertRefused("1,2\n3,4,5\n6,7,8\n", "line 2");
        assertRefused("a,b\n3,4,5\n6,7\n", "line 2");
        assertRefused("a,b\n3,4,5\n6,7,8\n9,1,2\n", "line 2");
        assertRefused("x,y,z\nann,bo\ncy,di\nel,fa\n", "line 2");
        assertRefused("id,name\n1\n2,bo\n", "line 2");
    }

    @Test
    void asksWhereAFileIsAmbiguous() throws IOException {
        assertRefused("day\n01/02/2024\n", "01/02/2024", "--dates T=dmy");
        assertThat(rows("day\n01/02/2024\n", "dates", "mdy")).isEqualTo("[[2024-01-02]]");
        assertRefused("a;b\n1,5;1.234\n", "--decimal T=comma");
        assertThat(rows("a;b\n1,5;1.234\n", "decimal", "comma")).isEqualTo("[[1.5, 1234]]");
        assertThat(read("a,b\n1,\"2,5\"\n").notes()).last().asString().contains("--decimal");
        assertThat(read("a;b\n1;1.000\n").notes()).last().asString().contains("a thousand");
        assertThat(read("a,b\nkg,m\n1,2\n3,4\n").notes()).last().asString().contains("--skip T=1");
        demand = new Demand(2, Set.of(), (index, name) -> index == 0);
        assertThat(read("id,day\n1,01/02/2024\n").rows()).isEqualTo(1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    src,dst ~ ann,bo ~ bo,cy      | 2 | src
                    ann,bo ~ bo,cy ~ cy,di        | 3 | c1
                    u1,p1 ~ u2,p2                 | 2 | c1
                    ann,cat ~ bo,dog              | 2 | c1
                    x,y ~ ann,cat ~ bo,dog        | 2 | x
                    owner,pet ~ Ann,Cat ~ Bo,Dog  | 2 | owner
                    ann,n/a ~ bo,3 ~ cy,4         | 3 | c1
                    ann,some ~ bo,3 ~ ann,4       | 3 | c1
                    stage,won,lost,QF ~ SF,3,1,0 ~ QF,2,2,1 | 2 | stage
                    stage,QF ~ SF,3 ~ QF,2        | 2 | stage
                    home,away,goals ~ away,x,1 ~ y,z,2 | 2 | home
                    ann,bo,some ~ bo,ann,3 ~ cy,ann,4 | 3 | c1
                    team,won,lost,2024 ~ a,1,2,3 ~ b,4,5,6 | 2 | team
                    7,open,open ~ 8,1,2 ~ 9,3,4   | 3 | c1
                    name,parent,role ~ ann,bo,parent ~ cy,di,aunt | 2 | name
                    Pets,, ~ ,, ~ a,b,1 ~ c,d,2   | 2 | c1
                    NA,1 ~ 2,3 ~ 4,5              | 3 | c1
                    country,2023,2024 ~ de,1,2    | 1 | country
                    ,a ~ 0,5 ~ 1,6                | 2 | c1
                    Sales,, ~ ,, ~ p,q,r ~ 1,2,3  | 1 | p
                    Made:,today ~ p,q,r ~ 1,2,3   | 1 | p
                    sep=; ~ p;q ~ 1,2;3           | 1 | p
                    name ~ New York ~ San Jose    | 2 | name
                    Edges ~ 1,5 ~ 2,25            | 2 | c1
                    """)
    void findsTheHeader(String lines, long rows, String firstName) throws IOException {
        InputTable table = read(lines.replace(" ~ ", "\n"));
        assertThat(table.rows()).isEqualTo(rows);
        assertThat(table.names().get(0)).isEqualTo(firstName);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '^',
            textBlock =
                    """
                    id,city,n ~ 1,Oslo,10.5 ~ 2,Lima,4 ~ Total,,14.5     | on line 4, looks like totals
                    # made today ~ city;n ~ Oslo;1,5 ~ Summe:;1,5 ~  ~ ; | on line 4, looks like totals
                    id,n ~ 1,10 ~ 2,4 ~ ,14                              | on line 4, looks like totals
                    city,n ~ Oslo,1 ~ Lima,2 ~ Rome,4 ~ World,7          | on line 5, looks like totals
                    # lab ~ id,len,mass ~ ,m,kg ~ 1,2,3                    | on line 3, is taken as data
                    len,mass,k ~ m,kg,1 ~ 1,2,3 ~ 4,5,6                  | on line 2, is taken as data
                    id,n ~ 1,2 ~ 2,? ~ 3,4 ~ 4,5 ~ 5,n/a ~ 6,7           | text because of '?' on line 3
                    id,n ~ 1,$9.50 ~ 2,$10.00                            | text because of '$9.50' on line 2
                    id,n ~ 1,NA ~ 2,3 ~ 3,4                              | text because of 'NA' on line 2
                    id,n ~ 1,2024-01-31 ~ 2,3 ~ 3,4 ~ 4,5                | '2024-01-31' on line 2
                    id,n ~ 1,2 ~ 2,"" ~ 3,4                              | text because of '""' on line 3
                    id,n ~ "a ~ b",2 ~ c,3 ~ d,4 ~ e,007                 | text because of '007' on line 6
                    """)
    void namesTheLineOfARowOrValueThatIsOdd(String lines, String note) throws IOException {
        assertThat(read(lines.replace(" ~ ", "\r\n")).notes())
                .anyMatch(each -> each.contains(note));
    }

    @Test
    void findsTotalsInALaterPartThoughNoColumnIsNeeded() throws IOException {
        demand = new Demand(2, Set.of(), (index, name) -> false);
        Files.writeString(folder.resolve("u.csv"), "id,n\n" + "1,2\n".repeat(50_000) + ",100000\n");
        assertThat(read("id,n\n1,2\n").notes())
                .last()
                .asString()
                .contains("line 50002 of", "u.csv", "totals");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,n\n1,1\n2,2\n3,3\n",
                "kind,n\ntotal,3\npart,1\ntotal,9\n",
                "id,city,n\n1,Oslo,5\n2,Lima,4\n4,,2\n",
                "id,name\n1,Ann\n2,7\n3,Sumner\n"
            })
    void hasNothingToSayOfOrdinaryRows(String text) throws IOException {
        assertThat(read(text).notes()).hasSize(1);
    }

    @Test
    void tellsCommentsFromValuesAndCountsWhatItSkips() throws IOException {
        String colours = "code,name\n#fff,white\n# odd ones\n,\n#000,black\n";
        assertThat(rows(colours)).isEqualTo("[[#fff, white], [#000, black]]");
        assertThat(read(colours).notes().get(0)).contains("1 comment skipped", "1 empty row");
        assertThat(rows(colours, "empty-rows", "keep")).contains("[null, null]");
        assertThat(rows("% sym\n1 2\n#3 4\n5\t6\n")).isEqualTo("[[1, 2], [5, 6]]");
    }

    @Test
    void letsTheQuerySettleTheNumberOfColumns() throws IOException {
        demand = new Demand(1, Set.of(), (index, name) -> true);
        assertThat(rows("price\n1,5\n2,25\n")).isEqualTo("[[1.5], [2.25]]");
        assertThat(rows("New York\nSan Jose\n")).isEqualTo("[[New York], [San Jose]]");
    }

    @Test
    void takesASpaceAmongTheTabsOfAnEdgeList() throws IOException {
        assertThat(rows("1\t2\n".repeat(500) + "3 4\n")).endsWith("[1, 2], [3, 4]]");
        assertRefused("1\ta\n".repeat(500) + "3 4\n", "line 501");
    }

    @Test
    void dropsADelimiterThatEndsEveryLine() throws IOException {
        assertThat(rows("a,b,\n1,2,\n")).isEqualTo("[[1, 2]]");
        assertThat(rows("1|2|\n3|4|\n")).isEqualTo("[[1, 2, null], [3, 4, null]]");
        demand = new Demand(2, Set.of(), (index, name) -> true);
        assertThat(rows("1|2|\n3|4|\n")).isEqualTo("[[1, 2], [3, 4]]");
        assertRefused("1|2|\n".repeat(500) + "3|4|5\n", "line 501");
    }

    @Test
    void followsTheOptions() throws IOException {
        assertThat(rows("007:NA\n8:NULL\n", "delimiter", ":", "null", "NA", "types", "bigint"))
                .isEqualTo("[[7, null], [8, NULL]]");
        assertThat(rows("1,2,3\n4,5\n6,7\n", "skip", "1", "header", "yes")).isEqualTo("[[6, 7]]");
        assertThat(rows("1\t\"Weird\" Al\n", "quotes", "no")).isEqualTo("[[1, \"Weird\" Al]]");
        assertThat(read("a,b\n1,2\n", "types", "b:decimal(5, 2),A:text").types())
                .containsExactly(ColumnType.STRING, ColumnType.decimal(5, 2));
        assertThatThrownBy(() -> read("a,b\n1,2\n3,x\n", "types", "_,bigint"))
                .hasMessageContainingAll("line 3", "'x' in column b is no BIGINT");
    }

    @Test
    void findsAWesternCodePageAnywhereAndAsksAboutOthers() throws IOException {
        Charset western = Charset.forName("windows-1252");
        InputTable late = read(("1,plain\n".repeat(40_000) + "2,Zoë\n").getBytes(western));
        assertThat(TableRows.of(late)).last().isEqualTo(List.of(2L, "Zoë"));
        byte[] russian = "1,Москва\n".getBytes(Charset.forName("windows-1251"));
        assertThatThrownBy(() -> read(russian)).hasMessageContaining("--encoding T=");
        assertThat(TableRows.of(read(russian, "encoding", "cp1251"))).hasToString("[[1, Москва]]");
        byte[] mixed = "1,Ã©\n2,é\n".getBytes(western);
        assertThatThrownBy(() -> read(mixed)).hasMessageContainingAll("line 2", "not UTF-8");
    }

    @Test
    void refusesWhatPassesALimit() throws IOException {
        assertRefused("1" + ",1".repeat(10_000), "10000 columns");
        assertThat(read("1" + ",1".repeat(9_999)).columns()).hasSize(10_000);
        assertRefused("1,2\n".repeat(400) + "1," + "x".repeat(17_000_000), "line 401", "16000000");
    }

    @Test
    void refusesAPartWithOtherColumns() throws IOException {
        Files.writeString(folder.resolve("u.csv"), "b,a\n1,2\n");
        assertRefused("a,b\n1,2\n", "u.csv", "[b, a]");
    }

    @Test
    void failsIfAFileChangesAfterItWasInspected() throws IOException {
        InputTable table = read("1,2\n3,4\n");
        Files.writeString(folder.resolve("t.csv"), "1,2\n3,x\n");
        assertThatThrownBy(() -> TableRows.of(table)).hasMessageContaining("changed");
    }
}
