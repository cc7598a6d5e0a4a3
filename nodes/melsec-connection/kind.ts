import type { Address } from "../../lib/melsec/address";
import { MELSEC_NOTATION } from "../../lib/melsec/notation";
import { reachError } from "../../lib/melsec/reach";
import { SERIES_NAMES } from "../../lib/melsec/series";
import type { LineSettings } from "../../lib/melsec/settings";
import { TagBook } from "../../lib/melsec/tag-book";
import type { Tag } from "../../lib/melsec/tag-files/types";
import { toNumber } from "../../lib/packml/input";
import type { ConnectionKind, ConnectionProperties } from "../shared/connection-kind";
import { asTag } from "../shared/tag-list";
import {
  connectionDraftOf,
  connectionLabel,
  connectionProblems,
  cpuOf,
  effectiveSettings,
} from "./editor/connection-draft";

/** Refuses what the line's frame cannot reach, as the port does. */
class ReachableTags extends TagBook {
  constructor(
    tags: readonly Tag[],
    private readonly settings: LineSettings,
  ) {
    super(tags, settings.series, settings.codePage);
  }

  override resolve(text: string): Address {
    const address = super.resolve(text);
    const error = reachError(address, this.settings);
    if (error) throw error;
    return address;
  }
}

const settingsOf = (properties: ConnectionProperties): LineSettings =>
  effectiveSettings(connectionDraftOf(properties));

export const MELSEC = {
  type: "melsec-connection",
  make: "MELSEC",
  samples: {
    bit: "M1000",
    lastBit: "M1119",
    word: "D100",
    module: "D500",
  },
  notation: MELSEC_NOTATION,
  starter: {
    questions: [
      { name: "series", label: "Series", value: "L", choices: SERIES_NAMES },
      { name: "host", label: "Host", value: "", hint: "IP address or name" },
      { name: "port", label: "Port", value: "20482" },
    ],
    propertiesOf: ({ series, host, port }) => ({
      series,
      frame: effectiveSettings({ series }).frame,
      host,
      port: toNumber(port) ?? port,
    }),
    problemsOf: (properties) => connectionProblems(properties, "client").map(({ message }) => message),
  },
  placeFields: ["host", "path"],
  label: (properties) => connectionLabel(connectionDraftOf(properties)),
  plc: (properties) => cpuOf(properties),
  addressing: (properties) =>
    new ReachableTags(
      Array.isArray(properties.tags) ? properties.tags.map(asTag) : [],
      settingsOf(properties),
    ),
  statusAddresses: (properties) => (settingsOf(properties).series === "FX3" ? ["M8000", "D8101"] : ["SD203"]),
} as const satisfies ConnectionKind;
