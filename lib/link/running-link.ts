import type { Stranger } from "../deploy/strangers";
import { ownAlarms, ownsAlarms } from "../deploy/alarm-owner";
import { keeperOf, type Holding, type Kept } from "../deploy/keeper";
import { BAD_SETTINGS, standIn } from "../follow/stand-in";
import type { Cancel, Reaction, Unit } from "../packml";
import { say } from "../packml/messages/say";
import { isAtRest } from "../packml/model/states";
import { isCount } from "../packml/tags/counts";
import { FollowLink, type FollowOptions } from "./follow/follow-link";
import { ROLES, type Role } from "./slot";
import { dropSupplied } from "./lead/inbound";
import { LeadLink, type LeadOptions } from "./lead/lead-link";
import { LeadMemory } from "./lead/memory";
import { longestGap } from "./lead/pulse";
import { LinkAlarm } from "./lead/reaction";
import { PLC_WATCHDOG } from "./timing";

/** One node, from one deploy to the next. Call `start` when the deploy is complete, and `stop` when it closes. */
export interface RunningLink {
  start(): void;
  /** Call at the end of each deploy, with what other nodes have in the PLC. */
  checkAgainst(strangers: readonly Stranger[]): void;
  stop(): Promise<void>;
}

interface Identity {
  readonly unit: Unit;
  /** The node's id. */
  readonly id: string;
}

export type LinkSettings = Identity & { readonly role: Role } & Omit<
    LeadOptions & FollowOptions,
    "owner" | "memory"
  >;

/** What is kept of a leading link: over a deploy, and when it is gone, for as long as its PLC may still run. */
interface Lead extends Identity {
  readonly memory: LeadMemory;
  reaction: Reaction;
  plcWatchdog: number;
  cancelFarewell?: Cancel;
}

const ownerOf = (id: string, role: Role): string => `${id} ${role}`;

const LEAD: Kept<Lead> = {
  /** The PLC is about to halt on its watchdog. Unless the link is back by then, the unit must not run on without it. */
  whenGone(lead, forget) {
    const { unit, id, memory, reaction, plcWatchdog } = lead;
    dropSupplied(unit, memory);
    if (memory.beatAt === undefined) {
      forget();
      return;
    }
    const left = memory.beatAt + longestGap(plcWatchdog) - unit.clock.monotonic();
    lead.cancelFarewell = unit.clock.after(Math.max(0, left), () => {
      forget();
      const hasHeir = keeperOf(unit)
        .all(LEAD)
        .some((other) => other.memory.plc === memory.plc);
      if (hasHeir || unit.isFollowing || isAtRest(unit.status.state)) return;
      const alarm = new LinkAlarm(unit, ownerOf(id, "lead"), reaction);
      alarm.raise(say("linkRemoved"));
      alarm.enforce();
      alarm.clear();
    });
  },
};

function holdLead({ unit, id }: Identity, settings: Pick<Lead, "reaction"> & Partial<Lead>): Holding<Lead> {
  return keeperOf(unit).hold(LEAD, id, (former) => {
    former?.cancelFarewell?.();
    return { unit, id, memory: new LeadMemory(), plcWatchdog: PLC_WATCHDOG.fallback, ...former, ...settings };
  });
}

const CODING: Kept<{ readonly coding?: string }> = { whenGone: (_kept, forget) => forget() };

/** A counter that is merely read in another word order has not moved. */
function holdCoding({ unit, id, port, layout }: LinkSettings): Cancel {
  return keeperOf(unit).hold(CODING, id, (former) => {
    if (former && former.coding !== port.coding)
      for (const { tag } of layout.reads) if (isCount(tag)) unit.tags.forgetTotal(tag.name);
    return { coding: port.coding };
  }).release;
}

function running(link: Partial<RunningLink>, ...releases: Cancel[]): RunningLink {
  return {
    start: () => link.start?.(),
    checkAgainst: (strangers) => link.checkAgainst?.(strangers),
    async stop() {
      for (const release of releases) release();
      await link.stop?.();
    },
  };
}

/** Throws if the unit follows something else already. */
export function openLink(settings: LinkSettings): RunningLink {
  const { unit, id, role, reaction, plcWatchdog } = settings;
  const owner = ownerOf(id, role);
  if (role === "follow")
    return running(new FollowLink({ ...settings, owner }), ownAlarms(unit, owner), holdCoding(settings));
  const { value: lead, release } = holdLead(settings, { reaction, plcWatchdog });
  const link = new LeadLink({ ...settings, owner, memory: lead.memory });
  return running(link, release, ownAlarms(unit, owner), holdCoding(settings));
}

/**
 * A link that cannot run is a link that is down: its unit must not carry on as if it had no PLC. One whose role is
 * not known goes down in the role that it had, or else as a leader.
 */
export function brokenLink(node: Identity & { role?: Role; reaction: Reaction }): RunningLink {
  const { unit, id } = node;
  const role = node.role ?? (ownsAlarms(unit, ownerOf(id, "follow")) ? "follow" : "lead");
  const owner = ownerOf(id, role);
  if (role === "follow") return running({}, standIn(unit, owner));
  const { value: lead, release } = holdLead(node, { reaction: node.reaction });
  const start = (): void => {
    // A PLC that the unit follows runs by itself, and does not need this link.
    const alarm = new LinkAlarm(unit, owner, unit.isFollowing ? "none" : node.reaction);
    dropSupplied(unit, lead.memory);
    alarm.restate(BAD_SETTINGS);
    alarm.enforce();
  };
  return running({ start }, release, ownAlarms(unit, owner));
}

/** Whether this node was the unit's link before the deploy that is under way. */
export function wasLinkOf({ unit, id }: Identity): boolean {
  return ROLES.some((role) => ownsAlarms(unit, ownerOf(id, role)));
}
