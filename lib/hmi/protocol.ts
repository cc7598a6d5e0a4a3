import type { Alarm, AlarmDefinition, AlarmHelp } from "../packml/alarms/alarm";
import type { RootCause } from "../packml/line/cause";
import { english, type HasSaid, type Said } from "../packml/messages/say";
import type { Command } from "../packml/model/commands";
import type { Mode } from "../packml/model/modes";
import type { Edition, State } from "../packml/model/states";
import type { ModuleView } from "../packml/modules/views";
import type { OeeReport } from "../packml/production/oee";
import type { TimesReport } from "../packml/production/times";
import type { Cause, Refusal, Status } from "../packml/unit/status";
import type { HistoryPosts, HistoryView } from "./guests/history/protocol";
import type { ItemsPosts, ItemsView } from "./guests/items/protocol";
import type { JobsPosts, JobsView } from "./guests/jobs/protocol";
import type { ProductsPosts, ProductsView } from "./guests/products/protocol";
import type { Place } from "./home/picture";
import type { Level } from "./level";
import type { UsersPosts } from "./users/protocol";

export const ACCESS_LEVELS = ["view", "login", "open"] as const;
export type Access = (typeof ACCESS_LEVELS)[number];

export const START_SCREENS = ["home", "machine"] as const;
export type StartScreen = (typeof START_SCREENS)[number];

export const PANEL_SOURCE = english("sourcePanel");
export const MAX_IDLE_MINUTES = 720;
export const PAGE_LENGTH = 50;

export const BEAT_MS = 500;
/** After this long with no beat, a page says that it has lost the server. */
export const SILENCE_MS = 2500;
/** A key carries the last beat that its page saw, and is refused if that is older than this. */
export const MAX_KEY_AGE_MS = 3000;
export const BEAT_HEADER = "x-packml-beat";
/** Marks a request of the page that carries no beat, such as a GET or an upload. */
export const PAGE_HEADER = "x-packml-page";
/** How often a page says that it still reads its stream. */
export const RECEIPT_MS = 8000;

/** Ends each batch of events, and comes alone when nothing has changed. */
export interface Beat {
  /** Another after each deploy and restart. */
  run: string;
  /** The server's monotonic clock. */
  now: number;
  /** A poll names the last one, and gets what is newer. */
  version: number;
  mayOperate: boolean;
  /** Null for an onlooker. */
  level: Level | null;
  /** The named user who is logged in. */
  user?: string;
}

/** What every page is told of itself. */
export interface PageInfo {
  /** Tells a page that was left open over an upgrade to load itself again. */
  build: string;
  /** The one in which a page starts, or "auto". */
  language: string;
  languages: readonly string[];
  /** The version of the user's additions to the catalogue. Empty if there are none. */
  catalogue: string;
  path: string;
}

export interface PanelInfo extends PageInfo {
  access: Access;
  eventTest: boolean;
  stopWithoutLogin: boolean;
  hasSupervisor: boolean;
  hasUsers: boolean;
  /** `picture` is the version of what `GET picture.json` gives. It is empty if there is none. */
  home: { startScreen: StartScreen; picture: string; places: readonly Place[] };
}

export interface UnitModel {
  name: string;
  edition: Edition;
  modes: readonly Mode[];
  stateNames: Readonly<Record<State, string>>;
}

export interface Outlook extends HasSaid {
  /** What the unit waits for, or what keeps it from running. */
  text: string;
  blocked: boolean;
}

export interface MachineView {
  outlook: Outlook;
  /** The command that leads towards Execute from a wait state. */
  wayForward: Command | null;
  /** Why each command that is not allowed would be refused. */
  obstacles: Partial<Record<Command, string>>;
  /** The last one in this state, whatever its source. */
  refusal: Refusal | null;
  /** The unit leads a PLC, and has lost it. */
  linkLost: boolean;
  /** The codes and values of the English above. */
  said: { outlook?: Said; obstacles: Partial<Record<Command, Said>>; refusal?: Said };
}

export type ModuleRow = Omit<ModuleView, "states" | "awaitedFor" | "waitingFor" | "commands" | "path"> & {
  awaitedSeconds: number;
  /** How many modules under it are awaited. */
  awaitedBelow: number;
};

export interface Stay {
  /** Null while a followed PLC is out of reach. */
  state: State | null;
  mode: string;
  cause: Cause;
  /** When it began, by the wall clock and by the monotonic one. */
  time: number;
  since: number;
}

export type EventTest = AlarmDefinition & { owner: string; raised: boolean };

/** `alarmWords` of the browser picks its texts for the viewer's language. */
export type AlarmView = Alarm & AlarmHelp;

export interface AlarmsView {
  /** Those that halt the machine, and then the warnings. Each part is newest first. */
  active: readonly AlarmView[];
  /** More than `active` holds when that list is full. */
  activeCount: number;
  /** Those that went off before anybody acknowledged them, each once. The last to go is first. */
  gone: readonly AlarmView[];
  /** These two have no remedy. */
  history: readonly AlarmView[];
  stopReason: AlarmView | null;
  /** Empty unless the event test is enabled. Of a long list it has the first, and those that are raised. */
  tests: EventTest[];
}

export interface CountRow {
  kind: "Processed" | "Defective" | "Consumed";
  index: number;
  name: string;
  unit: string;
  count: number;
  total: number;
}

export interface ProductionView extends OeeReport {
  speed: { current: number; set: number; design: number };
  counts: CountRow[];
}

export interface Progress {
  /** Good units. */
  count: number;
  target: number | null;
  /** The target is to come from this parameter, of which the unit has no value. */
  missingParameter?: string;
}

export interface HomeView extends Progress {
  /** Some are configured. */
  hasAlarms: boolean;
}

/** Why a machine stands. `alarmWords` of the browser puts it into the viewer's language. */
export type Why = Pick<AlarmView, "message" | "said" | "texts">;

/** What a tile shows of a unit. While `stale` or `linkLost` is true, the state is not known to be the machine's. */
export interface Glance extends Pick<Status, "state" | "stateName" | "mode" | "stale"> {
  /** Alarm 9002 is on. */
  linkLost: boolean;
  /** Null in Execute, and while the unit is stale. */
  down: { seconds: number; why: Why | null } | null;
  job: string | null;
  product: string | null;
  /** Good units: of the job, or else since the times were reset. */
  count: number;
  target: number | null;
}

export interface LineMachine extends Glance {
  name: string;
  /** The panel's own unit. */
  isThis: boolean;
  /** Where its panel is. */
  path: string | null;
  /** Since its times were reset. */
  good: number;
  isStoppingOthers: boolean;
  /** Its stop reason, or empty. */
  reason: string;
  /** Its code and values. */
  said?: Said;
  waits: "starved" | "blocked" | null;
}

export interface LineView {
  /** Those of this gateway, in the order in which product flows. */
  machines: LineMachine[];
  /** Machines on other gateways that stop some of these. */
  causesElsewhere: RootCause[];
}

/** A part of a long list. */
export interface ListPage<Row> {
  rows: Row[];
  total: number;
}

/** Each is null while the unit has no such node. */
export interface GuestSections {
  products: ProductsView | null;
  items: ItemsView | null;
  history: HistoryView | null;
  jobs: JobsView | null;
}

/** The events of the stream, by name. Each is sent whole, when it has changed. */
export interface Sections extends GuestSections {
  panel: PanelInfo;
  model: UnitModel;
  status: Status;
  machine: MachineView;
  modules: ModuleRow[];
  times: TimesReport;
  /** Oldest first. */
  timeline: readonly Stay[];
  alarms: AlarmsView;
  production: ProductionView;
  home: HomeView;
  line: LineView | null;
  /** Goes up with each entry of the change log. */
  logged: number;
}

/** The body of each POST route. */
export interface Posts extends ProductsPosts, ItemsPosts, HistoryPosts, JobsPosts, UsersPosts {
  /** With `from`, it is taken only in that state. */
  command: { command: Command; from?: State } | { mode: number };
  "reset-times": { scope: "currentMode" | "all" };
  acknowledge: { serial: number } | { upTo: number };
  "event-test": { owner: string; active: boolean };
  active: Record<string, never>;
  logout: Record<string, never>;
}

export interface Answer extends HasSaid {
  accepted: boolean;
  refusal?: Refusal;
  error?: string;
}

/** What the editor's sidebar shows of one unit. */
export interface UnitOverview extends Pick<Sections, "model" | "status" | "modules"> {
  id: string;
  outlook: Outlook;
}
