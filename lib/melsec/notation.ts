import { numberedNotation } from "../plc/notation";
import { formatAddress, formatPoint, type Address } from "./address";
import { pointWidth } from "./series";
import { spanOf } from "./tag-book";

export const MELSEC_NOTATION = numberedNotation<Address>({
  format: formatAddress,
  spanOf,
  widthOf: (address) => pointWidth(address, address.series),
  nameOf: ({ bit, ...point }) =>
    formatPoint(point, point.series) + (bit === undefined ? "" : `.${bit.toString(16).toUpperCase()}`),
  deviceOf: ({ device }) => device,
});
