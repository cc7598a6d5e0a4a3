import type { Contact } from "../../follow/contact";
import type { PlcValue, WriteItem } from "../../plc/port";
import { findCommand, type Command, type Unit } from "../../packml";
import { isHalt, isUrgent } from "../../packml/model/commands";
import { COMMAND_HANDSHAKE, HANDSHAKES, slotNamed, type Slot } from "../slot";
import type { SlotAccess, TagValues } from "../slot-access";
import { fromPlc, toPlc } from "../values";
import { SOURCE } from "./inbound";

interface Request {
  readonly bit: Slot;
  readonly number: Slot;
  /** The number of the request that has been dealt with, until its bit is seen to be off. */
  spent?: { number: PlcValue | undefined };
}

const isOn = ({ bit }: Request, reading: TagValues): boolean => Boolean(reading[bit.tag.name]);
const numberOf = ({ number }: Request, reading: TagValues): PlcValue | undefined => reading[number.tag.name];

function commandOf(request: Request, reading: TagValues): Command | undefined {
  return request.bit.tag.name === COMMAND_HANDSHAKE.bit ? findCommand(numberOf(request, reading)) : undefined;
}

function urgentOf(request: Request, reading: TagValues): Command | undefined {
  const command = commandOf(request, reading);
  return command && isUrgent(command) ? command : undefined;
}

/** The PLC's request bits. Each acts once for each time that it is set, but Abort and Stop act while they are on. */
export class PlcRequests {
  private readonly requests: Request[];

  constructor(
    private readonly unit: Unit,
    reads: readonly Slot[],
    private readonly access: SlotAccess,
    private readonly contact: Contact,
  ) {
    this.requests = HANDSHAKES.flatMap((names) => {
      const [bit, number] = [slotNamed(reads, names.bit), slotNamed(reads, names.number)];
      return bit && number ? [{ bit, number }] : [];
    });
  }

  /** Call with every reading. */
  observe(reading: TagValues): void {
    for (const request of this.requests) if (!isOn(request, reading)) request.spent = undefined;
  }

  hasNew(reading: TagValues): boolean {
    return this.requests.some((request) => this.isNew(request, reading));
  }

  hasHalt(reading: TagValues): boolean {
    return this.requests.some((request) => isOn(request, reading) && isHalt(commandOf(request, reading)));
  }

  /** A bit that the program holds on comes back after each clearing. */
  reportHeld(reading: TagValues): void {
    for (const request of this.requests) {
      const { name } = request.bit.tag;
      if (isOn(request, reading) && !this.isNew(request, reading))
        this.contact.problems.report(name, `${name} is held on. SET it once for each request.`);
      else if (!isOn(request, reading)) this.contact.problems.resolve(name);
    }
  }

  /**
   * Acts on what is on in both readings: only a number that was read after its bit is surely the one that was set
   * with it. Unless the link was up all the while, only a halt is obeyed.
   */
  obey(first: TagValues, second: TagValues, wasUp: boolean): void {
    const fresh = this.requests.filter((request) => isOn(request, first) && this.isNew(request, second));
    const obeyed = fresh.filter((request) => wasUp || isHalt(commandOf(request, second)));
    for (const request of fresh) {
      request.spent = { number: numberOf(request, second) };
      if (obeyed.includes(request)) continue;
      const number = String(request.spent.number);
      this.contact.warn(
        `${request.bit.tag.name} was set while the link was not up. Request ${number} is not obeyed.`,
      );
    }
    this.pass(obeyed, second);
  }

  /** Clears the bits that have been dealt with. `read` is called at once, so that a new request is not taken for a held bit. */
  async clear(read: () => Promise<TagValues>): Promise<void> {
    const spent = this.requests.flatMap((request) => (request.spent ? [{ request, ...request.spent }] : []));
    if (spent.length === 0) return;
    await this.access.write(
      spent.map(({ request }): WriteItem => toPlc(this.access.port, request.bit, false)),
    );
    const reading = await read();
    // The PLC may have put an Abort or a Stop over a lesser request just before its bit was cleared.
    const overwritten = spent.filter(
      ({ request, number }) =>
        !isOn(request, reading) && urgentOf(request, reading) && numberOf(request, reading) !== number,
    );
    this.pass(
      overwritten.map(({ request }) => request),
      reading,
    );
  }

  private isNew(request: Request, reading: TagValues): boolean {
    if (!isOn(request, reading)) return false;
    if (!request.spent || !Object.is(request.spent.number, numberOf(request, reading))) return true;
    const urgent = urgentOf(request, reading);
    return urgent !== undefined && this.unit.config.remoteCommands && !this.unit.whyNot(urgent);
  }

  /** The unit tells its own listeners of a refusal. */
  private pass(requests: readonly Request[], reading: TagValues): void {
    const entries = requests.flatMap((request): [string, unknown][] => {
      const { bit, number } = request;
      const raw = numberOf(request, reading) ?? NaN;
      const value = this.access.attempt(number, () => fromPlc(this.access.port, number, raw));
      // An older number must not be left for another sender's bit.
      if (value === undefined) return [[number.tag.name, 0]];
      return [
        [number.tag.name, value],
        [bit.tag.name, true],
      ];
    });
    if (entries.length > 0) this.unit.tags.setEach(entries, SOURCE);
  }
}
