import type { Unit } from "../../packml";
import { Guests, type GuestName } from "../guests/guests";
import { homeOf, type HomeSettings } from "../home/view";
import { Journal } from "../journal";
import { lineOf, type Plant } from "../line-view";
import { ChangeLog } from "../log/change-log";
import type { PanelInfo, Sections } from "../protocol";
import { alarmsOf, machineOf, modelOf, modulesOf, productionOf } from "../views";
import type { SectionSource } from "./bulletin";
import type { Subject } from "./feed";

const UNIT_TRIGGERS = [
  "status",
  "transition",
  "refusal",
  "modules",
  "alarm",
  "stoppage",
  "timesReset",
  "config",
] as const;

/** What can make a section out of date: an event of the unit, or the passing of time. */
export type Trigger = (typeof UNIT_TRIGGERS)[number] | "beat" | `guest ${GuestName}`;

export type SectionSources = { readonly [Name in keyof Sections]: SectionSource<Sections[Name], Trigger> };

export const subjectOf = (unit: Unit): Subject => ({
  clock: unit.clock,
  watch: (note) => [
    ...UNIT_TRIGGERS.map((name) => unit.on(name, () => note(name))),
    Guests.of(unit).onChange((name) => note(`guest ${name}`)),
  ],
});

function guestSource<Name extends GuestName>(unit: Unit, name: Name): SectionSources[Name] {
  const guests = Guests.of(unit);
  return {
    get after() {
      return [`guest ${name}` as const, ...(guests.get(name)?.after ?? [])];
    },
    isOptional: true,
    read: () => guests.get(name)?.read() ?? null,
  } as SectionSources[Name];
}

export function sectionSources(
  unit: Unit,
  panel: PanelInfo,
  plant?: Plant,
  home: HomeSettings = {},
): SectionSources {
  const journal = Journal.of(unit);
  return {
    panel: { after: ["beat"], read: () => panel },
    model: { after: ["config"], read: () => modelOf(unit) },
    status: { after: ["status", "config"], read: () => unit.status },
    machine: { after: ["status", "modules", "refusal", "alarm"], read: () => machineOf(unit, journal) },
    modules: { after: ["modules", "beat"], read: () => modulesOf(unit) },
    times: { after: ["transition", "timesReset", "config", "beat"], read: () => unit.times() },
    timeline: { isOptional: true, after: ["status"], read: () => journal.stays },
    // A deploy that only adds an alarm node, or rewords a remedy, has no event of its own.
    alarms: {
      after: ["alarm", "stoppage", "config", "beat"],
      read: () => alarmsOf(unit, panel.eventTest),
    },
    production: { after: ["timesReset", "beat"], read: () => productionOf(unit) },
    home: { after: ["timesReset", "beat"], read: () => homeOf(unit, home) },
    line: { isOptional: true, after: ["status", "beat"], read: () => (plant ? lineOf(unit, plant) : null) },
    logged: { after: ["beat"], read: () => ChangeLog.of(unit).revision },
    products: guestSource(unit, "products"),
    items: guestSource(unit, "items"),
    history: guestSource(unit, "history"),
    jobs: guestSource(unit, "jobs"),
  };
}
