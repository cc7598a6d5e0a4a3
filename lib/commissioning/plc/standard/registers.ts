import { sizeOf, TABLES, type ModbusAddress, type Table } from "../../../modbus/address";
import { MODBUS_NOTATION } from "../../../modbus/notation";
import { labelName, placedLabels, type Label } from "../labels";
import type { Half } from "../half";
import { FROM_REAL, TO_REAL } from "./reals";
import { iecType, plainName, Variables } from "./variables";

interface RegisterMap {
  readonly label: string;
  /** The place of one register or bit, if the PLC has one for it. With none, the variables are arrays. */
  locate?(table: Table, number: number): string | undefined;
  /** The place of two registers that the PLC keeps as one value, with its high word first. */
  locatePair?(table: Table, number: number): string | undefined;
  /** The addresses that have a place. */
  readonly reach?: string;
}

/** How PLCs map their memory to Modbus. */
export const REGISTER_MAPS = {
  openplc: {
    label: "OpenPLC: HR1024 is %MW0, and C0 is %QX0.0",
    reach: "HR0 to HR2047, IR0 to IR1023, and C and DI up to 8191",
    locate(table, number) {
      if (table === "IR") return number < 1024 ? `%IW${number}` : undefined;
      if (table === "HR")
        return number < 1024 ? `%QW${number}` : number < 2048 ? `%MW${number - 1024}` : undefined;
      return number < 8192 ? `%${table === "C" ? "Q" : "I"}X${number >> 3}.${number & 7}` : undefined;
    },
    locatePair: (table, number) =>
      table === "HR" && number >= 2048 && number < 4096 && number % 2 === 0
        ? `%MD${number / 2 - 1024}`
        : undefined,
  },
  direct: {
    label: "HR0 is %MW0, and C0 is %M0",
    reach: "holding registers and coils",
    locate: (table, number) => (table === "HR" ? `%MW${number}` : table === "C" ? `%M${number}` : undefined),
  },
  arrays: { label: "Arrays, which I give to the PLC's Modbus server" },
} as const satisfies Record<string, RegisterMap>;

export type RegisterMapName = keyof typeof REGISTER_MAPS;

export interface ModbusPlc {
  readonly make: "modbus";
  readonly map: RegisterMapName;
  readonly isHighFirst: boolean;
}

type Conversion = (term: string) => string;
const call =
  (name: string): Conversion =>
  (term) =>
    `${name}(${term})`;
const same: Conversion = (term) => term;

/** For each type: from the bits of its registers, and back. */
const CONVERSIONS: Partial<Record<string, readonly [Conversion, Conversion]>> = {
  BOOL: [same, same],
  WORD: [same, same],
  INT: [call("WORD_TO_INT"), call("INT_TO_WORD")],
  DWORD: [same, same],
  DINT: [call("DWORD_TO_DINT"), call("DINT_TO_DWORD")],
  REAL: [call(TO_REAL.name), call(FROM_REAL.name)],
};

/**
 * A register or a coil that is one label is located as that. A value of two registers is copied, because PLCs differ
 * in whether a double word overlays two words, and in which order.
 */
export function registerVariables(half: Half<ModbusAddress>, plc: ModbusPlc): Variables<ModbusAddress> {
  const map: RegisterMap = REGISTER_MAPS[plc.map];
  const variables = new Variables(placedLabels(half, MODBUS_NOTATION), MODBUS_NOTATION);
  const cells = new Map<string, string>();
  const arrays = new Map<Table, { name: string; first: number; last: number }>();
  const cellName = (name: string): string =>
    variables.validName(plainName(labelName(half, `Modbus.${name}`)));

  function located(table: Table, number: number): string {
    const location = map.locate?.(table, number);
    if (location) return location;
    throw new Error(`This PLC has no place for ${table}${number}. Use ${map.reach}.`);
  }

  function cell(table: Table, number: number): string {
    if (!map.locate) {
      const { name = cellName(table), first = number, last = number } = arrays.get(table) ?? {};
      arrays.set(table, { name, first: Math.min(first, number), last: Math.max(last, number) });
      return `${name}[${number}]`;
    }
    const key = `${table}${number}`;
    const name =
      cells.get(key) ??
      variables.declare({ location: located(table, number), name: cellName(key), type: "WORD" });
    cells.set(key, name);
    return name;
  }

  function place(label: Label<ModbusAddress>): string {
    const { table, number, bit, type, count } = label.address;
    const [read, write] = (count === 1 && type !== "DATE" && CONVERSIONS[iecType(type)]) || [];
    if (!read || !write)
      throw new Error("A text, a date, a list or an LREAL gets no variable. Declare its registers yourself.");
    if (bit !== undefined) return variables.bitIn(label, cell(table, number), bit);
    if (sizeOf(label.address) === 1) {
      if (map.locate) return variables.own(label, located(table, number));
      const [word, name] = [cell(table, number), variables.own(label)];
      variables.copy(label, `${name} := ${read(word)};`, `${word} := ${write(name)};`);
      return name;
    }
    const pair = plc.isHighFirst && map.locatePair?.(table, number);
    if (pair) return variables.own(label, pair);
    const [first, second] = [cell(table, number), cell(table, number + 1)];
    const [high, low] = plc.isHighFirst ? [first, second] : [second, first];
    const name = variables.own(label);
    variables.copy(
      label,
      `${name} := ${read(`SHL(WORD_TO_DWORD(${high}), 16) OR WORD_TO_DWORD(${low})`)};`,
      `Bits := ${write(name)}; ${high} := DWORD_TO_WORD(SHR(Bits, 16)); ${low} := DWORD_TO_WORD(Bits AND 16#FFFF);`,
    );
    return name;
  }

  variables.placeEach(place);
  for (const [table, { name, first, last }] of arrays) {
    const type = `ARRAY [${first}..${last}] OF ${TABLES[table].width === 1 ? "BOOL" : "WORD"}`;
    variables.declare({ name, type, comment: `${table}${first} to ${table}${last}` });
    variables.loose.push(`Give ${name} to the Modbus server as ${table}${first} to ${table}${last}.`);
  }
  return variables;
}
