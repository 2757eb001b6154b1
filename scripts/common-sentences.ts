// Maude's usual sentences. The shapes of their skeletons are worked out at build time, so that a file without errors
// seldom needs Ohm.

/** Every way to take one piece from each list. */
function sentences(...lists: readonly string[][]): string[] {
  return lists.reduce((starts, pieces) => starts.flatMap((start) => pieces.map((piece) => `${start} ${piece}`)));
}

const runs = (piece: string, least: number, most: number): string[] =>
  Array.from({ length: most - least + 1 }, (_, i) => `${piece} `.repeat(least + i));

const words = (text: string): string[] => text.split(" ");

const ATTRIBUTES = ["ctor", "id: w", "prec 1", "gather ( w )", "strat ( 1 )", "frozen", "frozen ( 1 )", "format ( w )"];

/** Any two, and more in their usual order. */
const attributes = [
  ...sentences(["", ...ATTRIBUTES], [...ATTRIBUTES, "id: 0", "left id: w", "right id: w", 'metadata ""']),
  ...sentences(...["frozen", "ctor", "id: w", "prec 1", "gather ( w )", "format ( w )"].map((each) => ["", each])),
  ...sentences(["ctor id: w", "ctor prec 1", "prec 1 gather ( w )"], ["ctor", "frozen", "frozen ( 1 )", "strat ( 1 )"]),
].filter((list) => list.trim() !== "");

/** Names of operators, as a renaming or a view has them. */
const NAMES = ["w", "w , w", "w [ w ]"];

const mappings = ["sort w to w", ...sentences(["op"], NAMES, ["", ": -> w", ": w -> w"], ["to w"])];

const renamings = [
  ...["op w to w", "op w , w to w", "op w to w , op w to w"],
  ...sentences(["sort w to w", "sort w to w , sort w to w"], runs(", op w to w", 0, 2)),
];

const instances = ["w { w { w } }", "w { w { w , w } }", "w { w , w { w } }", "w { w { w } , w }", "w { w , w , w }"];

const declarations = [
  ...sentences(["pr"], ["w", "w + w", "w + w + w", "w { w }", "w { w , w }", "w { w } { w }", ...instances]),
  ...sentences(["pr w"], runs("+ w", 3, 8)),
  ...sentences(["pr"], ["w", "w { w }"], ["+"], ["w", "w { w }"], ["", "+ w", "+ w { w }"]),
  ...sentences(["pr"], instances, ["* ( sort w to w )"]),
  ...sentences(["pr"], ["w", "w { w }", "w { w , w }"], ["* ("], renamings, [")"]),
  "sort w",
  ...sentences(["subsort w"], runs("< w", 1, 5)),
  ...sentences(["subclass w", "subclasses w"], runs("< w", 1, 2)),
  ...["class w", ...sentences(["class w | w : w"], runs(", w : w", 0, 5))],
  ...sentences(["var w :"], ["w", "[ w ]"]),
  ...sentences(["op"], ["w :", "w : w"], ["-> w"], ["", "[ ctor ]"]),
  ...sentences(["op w : w ~> w"], ["", "[ ctor ]"]),
  ...sentences(["op w :"], ["", "w", "[ w ]", "[ w ] [ w ]"], ["-> [ w ]", "-> w"], ["", "[ ctor ]"]),
  ...sentences(["op w : w -> w ["], attributes, ["]"]),
  ...sentences(["op w : -> w ["], ["", "ctor"], ATTRIBUTES, ["]"]),
  ...sentences(
    words("eq ceq cq rl crl mb cmb"),
    ["w", "[ w ] : w"],
    ["", "[ owise ]", "[ nonexec ]", '[ metadata "" ]', "[ label w ]"],
  ),
  ...sentences(["eq w", "ceq w"], ["[ otherwise ]", "[ variant ]"]),
  ...sentences(["eq w [ print"], ["", "w"], runs('"" w', 0, 3), ["]", '"" ]']),
  ...sentences(["ceq w", "rl [ w ] : w", "crl [ w ] : w"], ["[ print"], runs('"" w', 0, 4), ["]", '"" ]']),
];

const viewDeclarations = [
  ...mappings,
  ...["op 0 to w", "op w to 0", "var w : w", "vars w : w"],
  ...["strat w to w", "strat w to expr w", "strat w ( w ) to expr w"],
  ...sentences(["op"], ["w", "0", "w w", "w w w", "w ( w )", "w ( w , w )"], ["to term w"]),
];

const subjects = ["@ w", ...sentences([":"], runs("w", 1, 4), ["@ w"])];
const strategies = [
  ...sentences(["strat w", "strats w"], subjects),
  ...sentences(["sd w", "csd w"], ["", "[ nonexec ]", "[ label w ]"]),
];

const commands = [
  ...sentences(words("srew srewrite dsrew dsrewrite"), ["", "[ 1 ]"], ["w", "in w : w"]),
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
  ...sentences(words("fmod mod omod fth th smod sth"), ["w"], PARAMETERS, ["is endm"]),
  ...sentences(["view w"], PARAMETERS, ["from w to w is endv"]),
  ...["mod w is", ...withDots([...declarations, ...strategies]), "endm"],
  ...["view w from w to w is", ...withDots(viewDeclarations), "endv"],
  ...withDots(commands),
].join("\n");
