// Makes the README's Java block for a Flink job the body of a main method.
def block = new File(readme).getText('UTF-8') =~ /(?s)## From a Flink job.*?```java\n(.*?)```/
assert block.find()
def (imports, statements) = block.group(1).readLines().split { it.startsWith('import ') }

def source = new File(basedir, 'src/main/java/Snippet.java')
source.parentFile.mkdirs()
source.setText("""
import io.flinkmpc.*;
import org.apache.flink.api.common.*;
import org.apache.flink.api.common.typeinfo.*;
import org.apache.flink.api.java.tuple.*;
import org.apache.flink.streaming.api.datastream.*;
import org.apache.flink.streaming.api.environment.*;
import org.apache.flink.types.*;
${imports.join('\n')}

public class Snippet {
    public static void main(String[] args) throws Exception {
${statements.join('\n')}
    }
}
""", 'UTF-8')
true
