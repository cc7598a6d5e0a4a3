import { isDeepStrictEqual } from "node:util";
import type { Node, NodeAPI } from "node-red";
import type { Unit } from "../../lib/packml";
import type { LineMember } from "../../lib/packml/line/member";
import type { LineNames } from "../../lib/packml/line/settings";
import { afterEachDeploy } from "../shared/runtime";

/** A member outlives its node, as the unit does: after a deploy it still knows whether it suspended the unit. */
const seats = new Map<Unit, { member: LineMember; isTaken: boolean }>();

function release(unit: Unit): void {
  seats.get(unit)?.member.dispose();
  seats.delete(unit);
}

function releaseUntaken(): void {
  for (const [unit, { isTaken }] of seats) if (!isTaken) release(unit);
}

/** Call when Node-RED loads the palette. A member leaves the line once a deploy has left it without a node. */
export function watchMembers(RED: NodeAPI): void {
  [...seats.keys()].forEach(release);
  afterEachDeploy(RED, releaseUntaken);
}

/** With other names the member is a new one: taking a neighbour away must not unsuspend the unit. */
export function takeSeat(node: Node, unit: Unit, names: LineNames, newMember: () => LineMember): LineMember {
  const former = seats.get(unit);
  if (former?.isTaken) throw new Error(`${unit.config.name} already has a line node: keep one for each unit`);
  if (!isDeepStrictEqual(former?.member.names, names)) release(unit);
  const member = seats.get(unit)?.member ?? newMember();
  const seat = { member, isTaken: true };
  seats.set(unit, seat);
  node.on("close", () => {
    seat.isTaken = false;
    member.detach();
  });
  return member;
}
