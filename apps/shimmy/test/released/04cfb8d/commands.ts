const REQUEST_FLAGS = ["--response 1", "--answer 1", "--params {}", "--charset latin1"];

/** Each command with its positional arguments, and the flags that belong to that command alone. */
export const COMMAND_LINES = {
  "run grade.py": [],
  "serve grade.py": [],
  "lambda grade.py": [],
  "dev grade.py": [],
  "init folder": ["--language typescript"],
  "invoke grade.py eval request.json": REQUEST_FLAGS,
  "invoke preview -": [],
  "invoke healthcheck": [],
  "check grade.py samples.jsonl": [...REQUEST_FLAGS, "--json"],
  "test grade.py a.yaml b.yaml": ["--junit report.xml"],
  "mark -": [],
  "mark grade.py class.xlsx": [
    ...[
      "-o marks.csv",
      "--output marks.csv",
      "--answer 1",
      "--params {}",
      "--values json",
      "--fail-on-change",
    ],
    ...["--response-column a", "--answer-column a", "--previous-column a", "--sheet a", "--charset latin1"],
  ],
  completion: [],
  "help settings": [],
};

/** Command lines that name a default. The other lists cannot have these, because they change nothing. */
export const EXPLICIT_DEFAULTS = [
  "init --language python",
  "mark class.csv --values text",
  "serve --handler-fork auto --interface rpc --message-format nested --rpc-transport stdio --rpc-framing auto",
  "serve --cases-appended-feedback original --sandbox-clone-newuser auto --log-level info --log-format development",
];
