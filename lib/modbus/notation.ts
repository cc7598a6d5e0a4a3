import { numberedNotation } from "../plc/notation";
import { formatAddress, spanOf, TABLES, type ModbusAddress } from "./address";

export const MODBUS_NOTATION = numberedNotation<ModbusAddress>({
  format: formatAddress,
  spanOf,
  widthOf: ({ table }) => TABLES[table].width,
  nameOf: ({ table, number, bit }) => `${table}${number}${bit === undefined ? "" : `.${bit}`}`,
});
