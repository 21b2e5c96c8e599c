package io.flinkmpc.sql.planner.dialect;

import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.flink.table.api.ValidationException;

/** Where something starts in a statement. It names the same thing in every parse of that text. */
record Place(int line, int column) {

    static Place of(SqlNode node) {
        SqlParserPos position = node.getParserPosition();
        return new Place(position.getLineNum(), position.getColumnNum());
    }

    /** An error here, worded as the validator's are. */
    ValidationException refuse(String problem) {
        return new ValidationException("At line " + line + ", column " + column + ": " + problem);
    }
}
