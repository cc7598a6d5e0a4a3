import type { ImportedAlarms } from "../../../../lib/alarm-list/import";
import { assignAddresses } from "../../../../lib/commissioning/builder/addresses";
import {
  machineFlow,
  type MachinePlan,
  type NodeMaker,
} from "../../../../lib/commissioning/builder/machine-flow";
import { readModuleList } from "../../../../lib/commissioning/builder/module-list";
import { MAX_TIMEOUT } from "../../../../lib/commissioning/builder/sheet";
import type { FlowNode } from "../../../../lib/commissioning/flow-node";
import { addressMap, describeOverlap, type MapRange } from "../../../../lib/commissioning/map/address-map";
import { NEW_LAYOUT } from "../../../../lib/layout/essential";
import { compilerWarning } from "../../../../lib/layout/compiler-ranges";
import { offerBases, withOffer } from "../../../../lib/layout/offers";
import { stageOf } from "../../../../lib/layout/pinned";
import { offerRegisters } from "../../../../lib/layout/register-offers";
import { toNumber } from "../../../../lib/packml/input";
import type { State } from "../../../../lib/packml/model/states";
import { TagCatalog } from "../../../../lib/packml/tags/catalog";
import { dimensionsOfUnit } from "../../../packml-plc-link/editor/draft";
import type { Question } from "../../../shared/connection-kind";
import { CONNECTION_KINDS, connectionKind } from "../../../shared/connection-kinds";
import { freePath } from "../../../shared/editor/free-path";
import { usesOf } from "../../../shared/editor/plc-usage/node-uses";
import { machinesOf } from "../../../shared/editor/plc-usage/plc-halves";
import { plcsOf, type Plc } from "../../../shared/editor/plc-usage/plcs";

/** The builder's fields, as typed. */
export interface Draft {
  name: string;
  /** A connection's id, or the type of a new one. */
  connection: string;
  /** To the questions of a new connection and of its link, by their names. One that is absent has its first value. */
  answers: Readonly<Record<string, string>>;
  first: string;
  list: string;
  alarms: string;
  /** What was read from `alarms`, if it can be used. */
  imported?: ImportedAlarms;
  allowsSkipped: boolean;
  states: readonly State[];
  timeout: string;
  hasLink: boolean;
  remoteCommands: boolean;
  access: string;
  password: string;
}

export const NEW_DRAFT: Draft = {
  ...{
    name: "",
    connection: CONNECTION_KINDS[0].type,
    answers: {},
    first: CONNECTION_KINDS[0].samples.module,
  },
  ...{
    list: "",
    alarms: "",
    allowsSkipped: false,
    timeout: "30",
    hasLink: true,
    remoteCommands: false,
    access: "login",
    password: "",
  },
  states: ["Resetting", "Starting", "Stopping", "Aborting", "Clearing"],
};

export interface Outcome {
  readonly plan: MachinePlan;
  /** What the new nodes will read and write. */
  readonly ranges: readonly MapRange[];
  readonly notes: readonly string[];
  /** What is wrong, and what has yet to be filled in. Nothing is built while there is any. */
  readonly problems: readonly string[];
  readonly lacking: readonly string[];
  readonly nodes: readonly FlowNode[];
}

const answerTo = ({ name, value }: Question, { answers }: Pick<Draft, "answers">): string =>
  (answers[name] ?? value).trim();

const answersTo = (questions: readonly Question[], draft: Pick<Draft, "answers">): Record<string, string> =>
  Object.fromEntries(questions.map((question) => [question.name, answerTo(question, draft)]));

/** The chosen connection, or the new one as if the flow had it. */
export function chosenPlc(draft: Pick<Draft, "connection" | "answers">, plcs: readonly Plc[]): Plc {
  const existing = plcs.find(({ id }) => id === draft.connection);
  if (existing) return existing;
  const { type, starter } = connectionKind(draft.connection) ?? CONNECTION_KINDS[0];
  return plcsOf([{ ...starter.propertiesOf(answersTo(starter.questions, draft)), id: type, type }])[0] as Plc;
}

const isNew = ({ id, kind }: Plc): boolean => id === kind.type;

export const connectionQuestions = (plc: Plc): readonly Question[] =>
  isNew(plc) ? plc.kind.starter.questions : [];

/** A link's bases that have no default. */
export function linkQuestions({ scheme, kind }: Plc): Question[] {
  return Object.entries(scheme.bases)
    .filter(([, base]) => base.default === "")
    .map(([name, { label }]) => ({
      name,
      label: `Link's tags ${label.toLowerCase()}`,
      value: "",
      hint: kind.samples.linkBase,
    }));
}

function lackingIn(draft: Draft, plc: Plc): string[] {
  const unanswered = (question: Question): boolean => answerTo(question, draft) === "";
  return [
    !draft.name.trim() && "the machine's name",
    ...connectionQuestions(plc).map(
      (question) => unanswered(question) && `the PLC's ${question.label.toLowerCase()}`,
    ),
    !draft.list.trim() && "the modules",
    draft.access === "login" && !draft.password && "the panel's password",
    draft.hasLink && linkQuestions(plc).some(unanswered) && "the place of the link's tags",
  ].filter((what) => what !== false);
}

function fieldProblems(draft: Draft, flow: readonly FlowNode[], plc: Plc): string[] {
  const timeout = toNumber(draft.timeout) ?? -1;
  const isTaken = flow.some(({ type, name }) => type === "packml-unit" && name === draft.name.trim());
  const isAnswered = isNew(plc) && connectionQuestions(plc).every((question) => answerTo(question, draft));
  return [
    isTaken && "The flow has a unit of that name. Choose another.",
    (timeout < 0 || timeout > MAX_TIMEOUT) && `The timeout must be seconds from 0 to ${MAX_TIMEOUT}.`,
    draft.alarms.trim() !== "" &&
      !draft.imported &&
      "The alarm list cannot be read. Mend it, or leave it empty.",
    Boolean(draft.imported?.skipped.length) &&
      !draft.allowsSkipped &&
      "Some alarm rows are skipped. Mend them, or tick the box to build without them.",
    ...(isAnswered ? plc.kind.starter.problemsOf(plc.properties) : []),
  ].filter((problem) => problem !== false);
}

function newConnection(draft: Draft, { kind: { type, starter } }: Plc): MachinePlan["connection"] {
  const properties = starter.propertiesOf(answersTo(starter.questions, draft));
  return { type, properties: { name: `${draft.name.trim()} PLC`, ...properties } };
}

function plcOf(flow: readonly FlowNode[], nodes: readonly FlowNode[]): Plc | undefined {
  const { connection } = nodes.find(({ type }) => type === "packml-alarm-table") as FlowNode;
  return plcsOf([...flow, ...nodes]).find(({ id }) => id === connection);
}

/** A leading link whose areas keep clear of every other node on the connection. */
function fittingLink(plc: Plc, bases: Record<string, string>, maker: NodeMaker): MachinePlan["link"] {
  const sizes = dimensionsOfUnit(maker.defaultsOf("packml-unit"));
  const options = { ...NEW_LAYOUT, role: "lead" as const, pinned: [stageOf(sizes)] };
  const taken = usesOf(plc).flatMap(({ uses }) => uses);
  if (plc.scheme.make === "opcua") return { ...options, bases };
  if (plc.scheme.make === "modbus")
    return { ...options, bases: offerRegisters(TagCatalog.of(sizes), plc.scheme, options, taken)[0] ?? {} };
  // No program has these addresses yet, so the offer that needs no file registers is the better one.
  return withOffer(options, offerBases(TagCatalog.of(sizes), plc.series, options, taken).at(-1) ?? {});
}

/** Works out what the draft would add to the flow, and changes nothing. */
export function outcomeOf(draft: Draft, flow: readonly FlowNode[], maker: NodeMaker): Outcome {
  const chosen = chosenPlc(draft, plcsOf(flow));
  const existing = isNew(chosen) ? undefined : chosen;
  const lacking = lackingIn(draft, chosen);
  const { modules, notes, ...list } = readModuleList(draft.list);
  const { words, ...addresses } = assignAddresses(modules, draft.first, chosen.tags, chosen.kind.notation);
  const problems = [...fieldProblems(draft, flow, chosen), ...list.problems, ...addresses.problems];
  const { access, password, imported } = draft;
  const plan: MachinePlan = {
    ...{ name: draft.name.trim(), modules, words, states: draft.states, timeout: Number(draft.timeout) },
    connection: existing?.id ?? newConnection(draft, chosen),
    alarms: imported?.alarms ?? [],
    remoteCommands: draft.hasLink && draft.remoteCommands,
    panel: {
      path: freePath(draft.name, flow),
      access,
      ...(access === "login" && { credentials: { password } }),
    },
  };
  let nodes: FlowNode[] = [];
  try {
    nodes = machineFlow(plan, maker);
    const bases = answersTo(linkQuestions(chosen), draft);
    const unlinked = draft.hasLink && Object.values(bases).every(Boolean) && plcOf(flow, nodes);
    const sharing = [existing ?? [], (unlinked && unlinked.twins) || []].flat();
    const labelPrefix = sharing.flatMap(machinesOf).length > 0 ? plan.name : "";
    if (unlinked)
      nodes = machineFlow({ ...plan, link: { ...fittingLink(unlinked, bases, maker), labelPrefix } }, maker);
  } catch (error) {
    problems.push((error as Error).message);
  }

  const plc = nodes.length > 0 && plcOf(flow, nodes);
  const map = addressMap(plc ? usesOf(plc) : []);
  const ids = new Set(nodes.map(({ id }) => id));
  const isAdded = ({ user }: Pick<MapRange, "user">): boolean => ids.has(user.id);
  const conflicts = map.overlaps.filter(({ isConflict, ranges }) => isConflict && ranges.some(isAdded));
  problems.push(...conflicts.map((conflict) => `${describeOverlap(conflict)} Choose another address.`));
  problems.push(...map.unknowns.filter(isAdded).map(({ user, reason }) => `${user.label}: ${reason}`));
  const ranges = map.ranges.filter(isAdded);
  const further = [compilerWarning(ranges, chosen.series), existing ? undefined : chosen.kind.starter.note];
  return {
    plan,
    nodes,
    notes: [...notes, ...further.filter((note) => note !== undefined)],
    problems,
    lacking,
    ranges,
  };
}
