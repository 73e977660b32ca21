# Reads Stryker's report. It prints each change that no test noticed, then the score.
def one_line: gsub("\\s+"; " ") | ltrimstr(" ") | .[:110];

def is_caught: .status == "Killed" or .status == "Timeout";

[
  .files | to_entries[]
  | (.key | split("/") | last) as $file
  | (.value.source | split("\n")) as $lines
  | .value.mutants[]
  | select(.status != "Ignored" and .status != "CompileError")
  | .location.start as $at
  | . + {place: "\($file):\($at.line)", original: $lines[$at.line - 1][$at.column - 1:]}
]
| (.[] | select(is_caught | not) | "\(.status) \(.place)  \(.original | one_line)  =>  \(.replacement | one_line)"),
  "The tests noticed \(map(select(is_caught)) | length) of \(length) changes."
