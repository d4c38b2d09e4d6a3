import assert from "node:assert/strict";
import { edited } from "../support/formats.ts";

/** Each row: what it shows, the text, a key, a value (undefined removes the key), and the result. */
const EDITS = {
  yaml: [
    ["a comment stays", "a: 1   # why\n", "a", 2, "a: 2   # why\n"],
    ["quotes stay", "a: 'x'\nb: \"y\"\n", "a", "it's", "a: 'it''s'\nb: \"y\"\n"],
    ["text that reads as something else is quoted", "a: x\n", "a", "no", 'a: "no"\n'],
    ["a flow map", "a: {x: 1, y: 2} # c\n", "a.z", "p,q", 'a: {x: 1, y: 2, z: "p,q"} # c\n'],
    [
      "a flow map over lines",
      "a: {\n  x: 1, # one\n  }\n",
      "a.y",
      2,
      "a: {\n  x: 1, # one\n  y: 2,\n  }\n",
    ],
    ["out of a flow map", "a: { x: 1, y: 2 }\n", "a.y", undefined, "a: { x: 1 }\n"],
    ["a key without a colon", "a: { x, z }\n", "a.x", 1, "a: { x: 1, z }\n"],
    [
      "a block scalar",
      "a: | # c\n    x\n    y\n\nb: 1\n",
      "a",
      "p\nq\n",
      "a: | # c\n    p\n    q\n\nb: 1\n",
    ],
    ["a block scalar to a word", "a: >- # c\n  x\n  y\nb: 1\n", "a", "w", "a: w # c\nb: 1\n"],
    ["after a block scalar", "a: |\n  x\n", "b", 1, "a: |\n  x\nb: 1\n"],
    ["a list item", "l:\n- a # one\n- b\n", "l.0", "c", "l:\n- c # one\n- b\n"],
    ["a new list item", "l:\n  - a: 1\nz: 1\n", "l.1.a", 2, "l:\n  - a: 1\n  - a: 2\nz: 1\n"],
    ["the key beside a dash", "l:\n  - a: 1\n    b: 2\n", "l.0.a", undefined, "l:\n  - b: 2\n"],
    [
      "a whole list keeps the comments of what stays",
      "l:\n  - a # one\n  - b\n",
      "l",
      ["a"],
      "l:\n  - a # one\n",
    ],
    ["a missing parent", "a:\n    b: 1\n", "x.y.z", 1, "a:\n    b: 1\nx:\n    y:\n        z: 1\n"],
    [
      "an empty section",
      "db: # c\n  # host: x\nz: 1\n",
      "db.port",
      1,
      "db: # c\n  port: 1\n  # host: x\nz: 1\n",
    ],
    ["a blank value", "a: # c\n", "a", 1, "a: 1 # c\n"],
    ["a comment-only file", "# hello", "a", 1, "# hello\na: 1"],
    [
      "the last key of a section",
      "db: # c\n  a: 1\nz: 1\n",
      "db.a",
      undefined,
      "db: {} # c\nz: 1\n",
    ],
    ["an emptied section", "db: {} # c\n", "db.a", 1, "db: # c\n  a: 1\n"],
    ["an anchor stays, and a tag goes", "a: &x !!str 1\nb: *x\n", "a", 2, "a: &x 2\nb: *x\n"],
    ["an alias", "a: &x 1\nb: *x\n", "b", 2, "a: &x 1\nb: 2\n"],
    [
      "through an alias",
      "a: &x { p: 1, q: 2 }\nb: *x\n",
      "b.p",
      3,
      "a: &x { p: 1, q: 2 }\nb:\n  <<: *x\n  p: 3\n",
    ],
    [
      "through a merge key",
      "a: &x { p: 1 }\nb:\n  <<: *x\n",
      "b.p",
      3,
      "a: &x { p: 1 }\nb:\n  <<: *x\n  p: 3\n",
    ],
    [
      "through an alias of a list",
      "a: &x [1, 2]\nb: *x\n",
      "b.1",
      3,
      "a: &x [1, 2]\nb:\n  - 1\n  - 3\n",
    ],
    ["document markers", "---\na: 1\n...\n", "b", 2, "---\na: 1\nb: 2\n...\n"],
  ],
  jsonc: [
    ["comments stay", '{\n  "a": 1 // one\n}\n', "b", 2, '{\n  "a": 1, // one\n  "b": 2\n}\n'],
    [
      "tabs and a trailing comma",
      '{\n\t"a": 1,\n}',
      "b.c",
      2,
      '{\n\t"a": 1,\n\t"b": {\n\t\t"c": 2\n\t},\n}',
    ],
    ["one line", '{"a": [1]}', "a.1", 2, '{"a": [1, 2]}'],
    ["an empty object", "{}\n", "a", 1, '{\n  "a": 1\n}\n'],
    ["a comment-only file", "// hello\n", "a", 1, '// hello\n{\n  "a": 1\n}\n'],
    [
      "the last member",
      '{\n  "a": 1, // one\n  "b": 2 // two\n}',
      "b",
      undefined,
      '{\n  "a": 1 // one\n}',
    ],
  ],
  toml: [
    ["a comment stays", "a = 'x' # why\n", "a", "y", "a = 'y' # why\n"],
    ["a date stays a date", "a = 2030-05-06\n", "a", "2031-01-02", "a = 2031-01-02\n"],
    [
      "a top-level key goes before the tables",
      "# t\n[t]\nx = 1\n",
      "a",
      1,
      "a = 1\n\n# t\n[t]\nx = 1\n",
    ],
    ["into a table", "[t]\n  x = 1\n\n[u]\n", "t.y", 2, "[t]\n  x = 1\n  y = 2\n\n[u]\n"],
    ["a new table", "a = 1\n", "t.u.x", 1, "a = 1\n\n[t.u]\nx = 1\n"],
    [
      "a table that only its child declares",
      "[t.u]\nx = 1\n",
      "t.y",
      2,
      "[t.u]\nx = 1\n\n[t]\ny = 2\n",
    ],
    ["beside dotted keys", "t.x = 1\nz = 1\n", "t.y", 2, "t.x = 1\nt.y = 2\nz = 1\n"],
    ["the last dotted key", "t.x = 1 # c\n", "t.x", undefined, "t = {} # c\n"],
    ["an inline table", "t = { x = 1 }\n", "t.y.z", 2, "t = { x = 1, y = { z = 2 } }\n"],
    [
      "an array of tables",
      "[[s]]\nx = 1\n[[s]]\nx = 2\n",
      "s.0.y",
      3,
      "[[s]]\nx = 1\ny = 3\n[[s]]\nx = 2\n",
    ],
    [
      "a new table in an array",
      "[[s]]\nx = 1\n\n[z]\n",
      "s.1.x",
      2,
      "[[s]]\nx = 1\n\n[[s]]\nx = 2\n\n[z]\n",
    ],
    [
      "out of an array of tables",
      "[[s]]\nx = 1\n[s.t]\n[[s]]\nx = 2\n",
      "s.0",
      undefined,
      "[[s]]\nx = 2\n",
    ],
  ],
  env: [
    [
      "export, quotes and a comment stay",
      'export A = "x" # why\n',
      "A",
      "y",
      'export A = "y" # why\n',
    ],
    ["a value over lines", "A='x\ny'\nB=1\n", "A", "z", "A='z'\nB=1\n"],
    ["an empty value", "A= # why\n", "A", "x y", "A='x y' # why\n"],
    ["text stays text", "", "A", "it's ${HOME}", 'A="it\'s \\${HOME}"\n'],
    ["the last line", "A=1\nB=2", "B", undefined, "A=1"],
  ],
};

for (const [format, rows] of Object.entries(EDITS)) {
  for (const [name, text, key, value, expected] of rows) {
    Deno.test(`${format}: ${name}`, () => {
      assert.equal(edited(format, text, key, value), expected);
      const windows = (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`;
      if (text.includes("\n")) {
        assert.equal(edited(format, windows(text), key, value), windows(expected));
      }
    });
  }
}

const REFUSED = [
  ["toml", "a = 1\n", "a", null, /Cannot write null: TOML/],
  ["json", "{}", "a", Infinity, /infinite number/],
  ["env", "", "a.b", "x", /has no groups/],
  ["env", "", "a b", "x", /no variable's name/],
  ["yaml", "l: [1]\n", "l.5", 1, /next index is 1/],
  ["yaml", "a: &x 1\nb: *x\n", "a", undefined, /an alias refers to it/],
  ["yaml", "a: &x { p: 1 }\nb:\n  <<: *x\n", "b.p", undefined, /a merge key/],
];

for (const [format, text, key, value, message] of REFUSED) {
  Deno.test(`${format} refuses: ${message.source}`, () => {
    assert.throws(() => edited(format, text, key, value), message);
  });
}
