import { MAKES, PORTS, onMake, type MakeName } from "./makes";
import { AT } from "./world/programs";
import type { Random } from "./world/random";

/** Bits and words in the PLC that has the guard and the keys. */
export const IO = {
  guard: 100,
  start: 110,
  unhold: 111,
  alwaysOn: 120,
  guardWord: 600,
  guardValue: 610,
  keysWord: 620,
};
/** What `guardValue` holds while the guard is open. It is above every length, and has bit 3. */
export const OPEN_VALUE = 1000;
/** The word that a bound hold key and a switch share, and the bits of the other items. */
export const SHARED_WORD = 900;
export const MANUAL = { wiredJog: 901, button: 902, clamp: 903, wiredClamp: 904 };
/** The clamps are switches that may be on only in these. */
export const CLAMP_STATES = ["Stopped", "Idle", "Aborted"];
/** Where a write node puts the speed, and two words on the length. */
export const WIRED_RECIPE = 700;
/** The own address of a parameter, which is no part of a link or a write node. */
export const OWN_SEAL = 710;
/** The speed, the length and the seal. */
export const PRODUCTS = { Small: [40, 120, 150], Large: [25, 310, 180], Flat: [60, 0, 165] };

const REQUEST_TAGS = { "Command.CntrlCmd": "D1006", "Command.CmdChangeRequest": "M8101" };
const MOVING = ["Starting", "Unholding", "Unsuspending"];
const HALTING = ["Stopping", "Aborting", "Holding", "Suspending", "Completing"];
const ACTING = [...MOVING, ...HALTING, "Resetting", "Clearing"];

/** What a seed builds. `isPlain` keeps to the nodes of release 0.1.0. */
export function choosePlant(random: Random, make: MakeName, isPlain = false) {
  const role = random.pick(["lead", "lead", "lead", "follow", "follow", "wires"]);
  const plant = {
    make,
    role,
    isFollowedByMessages: role === "follow" && random.chance(0.5) && !isPlain,
    hasItems: random.chance(0.5) && !isPlain,
    products: isPlain
      ? "none"
      : random.pick({ lead: ["link", "link", "wired", "none"], follow: ["link"], wires: ["wired"] }[role]!),
    hasEquipment: random.chance(0.5) && !isPlain,
    edition: random.pick(["2008", "2022"]),
    mode: random.pick([1, 1, 1, 3]),
    linkReaction: random.pick(["Abort", "Stop", "Hold", "Suspend"]),
    guard: random.pick(isPlain ? ["alarm", "flag"] : ["alarm", "flag", "table", "bound"]),
    guardReaction: random.pick(["Abort", "Stop", "Hold", "Hold"]),
    guardPlc: random.pick(["main", "io", "io"]) as "main" | "io",
    isAxisBound: random.chance(0.5) && !isPlain,
    changesOnly: random.chance(0.5),
    hasLine: random.chance(0.4),
    interval: random.pick([100, 200]),
    hasJobs: !isPlain,
    counterBits: role === "wires" ? random.pick([16, 32]) : 32,
  };
  if (make === "MELSEC") return plant;
  // Only a MELSEC has read and write nodes, so on another make everything is bound.
  return {
    ...plant,
    role: role === "wires" ? "follow" : role,
    isFollowedByMessages: false,
    products: plant.products === "wired" ? "link" : plant.products,
    guard: ["alarm", "table"].includes(plant.guard) ? "table" : "bound",
    isAxisBound: true,
    counterBits: 32,
  };
}

export type Plant = ReturnType<typeof choosePlant>;

export const hasOwnAddress = ({ products, changesOnly }: Plant) => products !== "none" && changesOnly;

/** Half of the plants have their bound items as rows of a table. This takes no draw, so each seed keeps its plant. */
export const hasTable = (plant: Plant) => plant.hasItems && plant.interval === 200;
/** The id by which the panel knows an item. */
export const itemId = (plant: Plant, name: string) =>
  hasTable(plant) && !name.startsWith("wired") ? `table:${name}` : name;

const read = (plant: Plant, id: string, connection: string, tags: object, target: string) => ({
  ...{
    id,
    type: "melsec-read",
    connection,
    interval: plant.interval,
    changesOnly: plant.changesOnly,
    wires: [[target]],
  },
  tags: Object.entries(tags).map(([name, address]) => ({ name, address })),
});
const moduleOf = (id: string, more: object = {}) => ({
  ...{ id, type: "packml-control-module", name: id, unit: "unit", wires: [["manager"], [], []] },
  ...more,
});
/** A node of the simulation's own, which hands each message to the world. */
const outlet = (id: string, ...next: string[]) => ({ id, type: "outlet", wires: [next] });

function guardNodes(plant: Plant, isRefused: boolean) {
  const { guardPlc: connection, guardReaction: reaction, interval } = plant;
  const address = isRefused ? "M60000" : `M${IO.guard}`;
  const table = (row: object, more: object = { connection, interval }) => ({
    ...{ id: "guard", type: "packml-alarm-table", unit: "unit", wires: [[]], ...more },
    alarms: [{ id: 7, message: "Guard", reaction, ...row }],
  });
  // Where a parameter is the limit, the guard is made unreadable by renaming that.
  const hasLength = plant.role !== "follow" && plant.products !== "none";
  const word = isRefused && !hasLength ? "D60000" : `D${IO.guardValue}`;
  const byLength = { when: ">", limit: isRefused ? "Renamed" : "Length" };
  // These variants take no draw of their own, so that each seed keeps its plant.
  if (plant.guard === "alarm" && plant.isAxisBound) {
    const row = hasLength ? { address: "Faults", ...byLength } : { address: "Faults.3" };
    return [read(plant, "guard-read", connection, { Faults: word }, "guard"), table(row, {})];
  }
  if (plant.guard === "table" && plant.changesOnly)
    return [table({ address: word, ...(hasLength ? byLength : { when: "deviates", limit: 0, band: 10 }) })];
  return {
    alarm: [
      read(plant, "guard-read", connection, { DoorOpen: address }, "guard"),
      { id: "guard", type: "packml-alarm", unit: "unit", alarmId: 7, reaction, wires: [[]] },
    ],
    flag: [
      read(plant, "guard-read", connection, { [`Cmd_${reaction}`]: address }, "guard"),
      moduleOf("guard"),
    ],
    table: [table({ address })],
    bound: [
      moduleOf("guard", { connection, interval, plcAddress: isRefused ? "D60000" : `D${IO.guardWord}` }),
    ],
  }[plant.guard]!;
}

function axisNodes(plant: Plant) {
  const { interval } = plant;
  if (plant.isAxisBound)
    return [moduleOf("axis", { states: ACTING, connection: "main", interval, plcAddress: "D500" })];
  const flags = {
    StateEcho: "D501",
    ...Object.fromEntries(ACTING.map((state) => [`Sts_${state}_SC`, "M50"])),
  };
  return [moduleOf("axis", { states: ACTING }), read(plant, "axis-read", "main", flags, "axis")];
}

/** The same registers as the link's, but carried by a read and a write node, as another maker's nodes would. */
function followNodes(plant: Plant, isInvalid: boolean) {
  const tags = {
    "Status.StateCurrent": "D2162",
    "Status.UnitModeCurrent": "D2160",
    "Admin.ProdProcessedCount[0].Count": `D${AT.count}:DINT`,
    "Admin.ProdProcessedCount[0].AccCount": `D${AT.count + 2}:DINT`,
    Heartbeat: "D2150",
    ...REQUEST_TAGS,
  };
  const watch = { heartbeat: "Heartbeat", timeout: isInvalid ? "soon" : 3 };
  return [
    read(plant, "link-read", "main", tags, "link"),
    { id: "link", type: "packml-follow", unit: "unit", commands: true, ...watch, wires: [["link-write"]] },
    { id: "link-write", type: "melsec-write", connection: "main", wires: [[]] },
  ];
}

function itemNodes(plant: Plant, edits: number) {
  const item = (id: string, kind: string, more: object) => ({
    id,
    type: "packml-panel-item",
    unit: "unit",
    name: id,
    kind,
    wires: [[]],
    ...more,
  });
  const bound = (address: string) => ({ connection: "main", address });
  const wired = (id: string, kind: string, more: object = {}) =>
    plant.make !== "MELSEC"
      ? [item(id, kind, { ...more, ...bound(`M${MANUAL[id]}`) })]
      : [
          item(id, kind, { ...more, wires: [[`${id}-write`]] }),
          { id: `${id}-write`, type: "melsec-write", ...bound(`M${MANUAL[id]}`), wires: [[]] },
        ];
  const clamp = { states: CLAMP_STATES, offWhenBarred: true };
  const boundItems: any[] = [
    item("jog", "hold", bound(`D${SHARED_WORD}.0`)),
    item("light", "switch", bound(`D${SHARED_WORD}.2`)),
    item("button", "button", bound(`M${MANUAL.button}`)),
    item("clamp", "switch", { ...bound(`M${MANUAL.clamp}`), ...clamp }),
  ];
  // Each edit moves the rows round. Every third also deletes one, until the next edit.
  const rows = boundItems.map((_, place) => boundItems[(place + edits) % boundItems.length]);
  const items = rows.slice(edits % 3 === 2 ? 1 : 0).map(({ type, unit, connection, wires, ...row }) => row);
  const table = {
    id: "table",
    type: "packml-panel-table",
    unit: "unit",
    connection: "main",
    items,
    wires: [[]],
  };
  return [
    ...(hasTable(plant) ? [table] : boundItems),
    ...wired("wiredJog", "hold"),
    ...wired("wiredClamp", "switch", clamp),
  ];
}

function productNodes(plant: Plant) {
  const isWired = plant.products === "wired";
  const seal = {
    name: "Seal",
    type: "integer",
    max: 250,
    value: 100,
    address: hasOwnAddress(plant) ? `D${OWN_SEAL}` : "",
  };
  const settings = {
    speed: { max: 100, value: 5 },
    parameters: [{ name: "Length", max: 500, value: 50 }, seal],
  };
  return [
    {
      id: "products",
      type: "packml-products",
      unit: "unit",
      ...settings,
      ...(seal.address && { connection: "main" }),
      wires: [isWired ? ["report", "recipe"] : ["report"]],
    },
    outlet("report"),
    ...(isWired
      ? [
          outlet("recipe", "recipe-write"),
          { id: "recipe-write", type: "melsec-write", connection: "main", wires: [[]] },
        ]
      : []),
  ];
}

/** The machine's tab, pasted as an earlier tab. What hangs on the gateway's own outputs is not copied. */
function copyOf(nodes: any[]) {
  const copied = nodes.filter(({ type, wires }) => wires && type !== "outlet");
  const copy = (id: string) => (copied.some((node) => node.id === id) ? [`${id} copy`] : []);
  return copied.map((node) => ({
    ...node,
    id: `${node.id} copy`,
    z: "copy",
    wires: node.wires.map((next) => next.flatMap(copy)),
  }));
}

function lineNodes({ edition }: Plant) {
  const line = { type: "packml-line", delay: 0.3 };
  return [
    {
      id: "feeder",
      type: "packml-unit",
      name: "Feeder",
      edition,
      initialMode: 1,
      remoteCommands: true,
      limits: LIMITS,
    },
    {
      id: "feeder-manager",
      type: "packml-mode-state-manager",
      unit: "feeder",
      wires: [["feeder-screen"], []],
    },
    moduleOf("feeder-module", { unit: "feeder", wires: [["feeder-manager"], [], []] }),
    outlet("feeder-screen"),
    { ...line, id: "feeder-line", unit: "feeder", downstream: "Packer", wires: [["line"], []] },
    { ...line, id: "line", unit: "unit", upstream: "Feeder", wires: [["feeder-line"], []] },
  ];
}

const LIMITS = { alarms: 4, alarmHistory: 4, warnings: 2 };

/** The flow, with the changes that are in force. `edits` counts harmless edits, by node. */
export function flowOf(plant: Plant, changes: ReadonlySet<string>, edits: Record<string, number>): any[] {
  const { make, role, edition, mode, interval } = plant;
  const isMelsec = make === "MELSEC";
  const has = (change: string) => changes.has(change);
  const keys = {
    Cmd_Start: `M${IO.start}`,
    Cmd_Unhold: `M${IO.unhold}`,
    ...(has("a flag added") && { Cmd_Stop: `M${IO.alwaysOn}` }),
  };
  const link = {
    ...{ id: "link", type: "packml-plc-link", unit: "unit", connection: "main", role, wires: [[]] },
    ...{
      reaction: plant.linkReaction,
      countsFromPlc: true,
      interval: has("link invalid") ? "soon" : interval,
    },
  };
  const counter = `D${AT.count}:${plant.counterBits === 16 ? "UINT" : "DINT"}`;
  const links = plant.isFollowedByMessages ? followNodes(plant, has("link invalid")) : [link];
  const tags = Object.entries(REQUEST_TAGS).map(([name, address]) => ({ name, address }));
  const parent = has("drive miswired") ? [] : [plant.hasEquipment ? "station" : "manager"];
  const nodes = [
    {
      id: "unit",
      type: "packml-unit",
      name: "Packer",
      edition,
      initialMode: mode,
      designSpeed: 600,
      remoteCommands: true,
      limits: LIMITS,
    },
    ...Object.keys(PORTS).map((id: any) => ({
      id,
      ...MAKES[make].connection(id),
      ...(isMelsec && { tags }),
    })),
    { id: "manager", type: "packml-mode-state-manager", unit: "unit", wires: [["screen"], []] },
    {
      id: "tags",
      type: "packml-tags",
      unit: "unit",
      filter: "Admin.ProdProcessedCount[0].AccCount",
      wires: [["count"]],
    },
    { id: "panel", type: "packml-hmi", unit: "unit", path: "/packml", access: "open", wires: [] },
    moduleOf("drive", { states: [...MOVING, ...HALTING], wires: [parent, ["work"], ["state"]] }),
    ...(isMelsec
      ? [moduleOf("keys"), read(plant, "keys-read", plant.guardPlc, keys, "keys")]
      : [moduleOf("keys", { connection: plant.guardPlc, interval, plcAddress: `D${IO.keysWord}` })]),
    ...["screen", "count", "state"].map((id) => outlet(id)),
    outlet("work", "drive"),
    ...guardNodes(plant, has("guard refused")),
    ...(role === "wires"
      ? [read(plant, "counter", "main", { Count: counter }, "total"), outlet("total", "tags")]
      : links),
    ...(plant.hasItems ? itemNodes(plant, (edits.jog ?? 0) + (edits.clamp ?? 0)) : []),
    ...(plant.products === "none" || plant.isFollowedByMessages ? [] : productNodes(plant)),
    ...(plant.hasJobs
      ? [{ id: "jobs", type: "packml-jobs", unit: "unit", wires: [["job"]] }, outlet("job")]
      : []),
    ...(plant.hasEquipment ? [moduleOf("station", { type: "packml-equipment-module" })] : []),
    ...(role === "lead" ? axisNodes(plant) : []),
    ...(plant.hasLine ? lineNodes(plant) : []),
    ...(has("a module added")
      ? [
          moduleOf("added", { states: ["Execute", ...HALTING], wires: [["manager"], ["added-work"], []] }),
          outlet("added-work", "added"),
        ]
      : []),
    ...(has("a type missing") ? [{ id: "odd", type: "not-installed", wires: [] }] : []),
  ];
  const flow = nodes.map((node) => ({
    ...onMake(make, node),
    z: "wires" in node ? "machine" : undefined,
    info: edits[node.id],
    d: has(`${node.id} disabled`) || undefined,
  }));
  return has("a copy pasted") ? [...copyOf(flow), ...flow] : flow;
}
