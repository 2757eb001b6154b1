// Maude's usual sentences, and the usual elements of their lists (see src/maude/syntax/assemble.ts). Their shapes are
// worked out at build time, so that a file without errors seldom needs Ohm.

/** Every way to take one piece from each list. */
function sentences(...lists: readonly string[][]): string[] {
  return lists.reduce((starts, pieces) => starts.flatMap((start) => pieces.map((piece) => `${start} ${piece}`)));
}

const runs = (piece: string, least: number, most: number): string[] =>
  Array.from({ length: most - least + 1 }, (_, i) => `${piece} `.repeat(least + i));

const words = (text: string): string[] => text.split(" ");

const attributes = [
  ...words("assoc associative comm commutative idem iter ctor constructor config object obj msg message memo ditto"),
  ...sentences(["id:", "left id:", "right id:"], ["w", "0", '""', "( w ) w", "[ ]", "{ }"]),
  ...words("frozen pconst"),
  ...["prec 1", "precedence 1", 'metadata ""'],
  ...sentences(["gather ("], runs("w", 1, 4), [")"]),
  ...sentences(["format ("], runs("w", 2, 12), [")"]),
  ...sentences(["strat (", "frozen ("], runs("1", 1, 4), [")"]),
];

/** Names of operators, as a renaming or a view has them. */
const NAMES = ["w", "w , w", "w [ w ]"];

const mappings = [
  "sort w to w",
  ...sentences(["op"], NAMES, ["", ": -> w", ": w -> w"], ["to w"]),
  ...sentences(["op"], NAMES, ["to w [ ctor ]"]),
];

const declarations = [
  ...sentences(words("pr protecting inc including ex extending"), ["w"]),
  ...sentences(["pr"], ["w", "( w )", "w { w }", "w { w } { w }"], ["", "* ( label w to w )"]),
  ...sentences(["pr w * ("], mappings, [")"]),
  "pr w + w { w , w { w } }",
  ...sentences(["sort", "sorts"], ["w"]),
  "sort w { w } { w }",
  ...sentences(["subsort w", "subsorts w"], runs("< w", 1, 5)),
  ...sentences(["subclass w", "subclasses w"], runs("< w", 1, 2)),
  ...["class w", "class w | w : w , w : w"],
  ...sentences(["var w :", "vars w :"], ["w", "[ w ]"]),
  ...sentences(words("op ops msg msgs"), ["w :", "w : w"], ["-> w"], ["", "[ ctor ]"]),
  ...sentences(["op w : w ~> w", "ops w : w ~> w"], ["", "[ ctor ]"]),
  `op w : w -> w [ ${attributes.join(" ")} ]`,
  ...sentences(words("eq ceq cq rl crl mb cmb"), ["w", "[ w ] : w"], ["", "[ owise ]"]),
  `eq w [ owise otherwise nonexec variant narrowing label w metadata "" ]`,
  ...sentences(["eq w [ print"], ["", "w"], runs('"" w', 0, 3), ["]", '"" ]']),
];

const viewDeclarations = [
  ...mappings.filter((each) => !each.includes("ctor")),
  ...["op 0 to w", "op w to 0", "var w : w", "vars w : w"],
  ...sentences(["op"], ["w", "0", "w w", "w w w", "w ( w )", "w ( w , w )"], ["to term w"]),
];

const commands = [
  ...sentences(words("red reduce rew rewrite frew frewrite erew erewrite search parse match xmatch"), [
    "w",
    "in w : w",
  ]),
  ...sentences(words("rew rewrite frew frewrite erew erewrite search match xmatch"), ["[ 1 ] w", "[ 1 ] in w : w"]),
  ...sentences(["search", "frew"], ["[ 1 , 1 ]", "[ , 1 ]"], ["w", "in w : w"]),
  ...sentences(["set"], [...runs("w", 1, 3), "include w", "clear w", "w select"], ["on", "off"]),
  ...sentences(["show"], [...runs("w", 1, 2), "w 1", "w w 1"]),
  ...sentences(["cont", "continue"], ["", "1"]),
  "select w",
];

const PARAMETERS = ["", "{ w :: w }", "{ w :: w , w :: w }"];
const withDots = (each: readonly string[]): string[] => each.map((sentence) => `${sentence} .`);

export const commonSentences = [
  ...sentences(words("fmod mod omod fth th"), ["w"], PARAMETERS, ["is endm"]),
  ...sentences(["view w"], PARAMETERS, ["from w to w is endv"]),
  ...["mod w is", ...withDots(declarations), "endm"],
  ...["view w from w to w is", ...withDots(viewDeclarations), "endv"],
  ...withDots(commands),
].join("\n");
