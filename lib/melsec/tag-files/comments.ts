import { hidesDevice } from "./address-cell";
import type { Reader } from "./layout";
import { repeatedIn } from "./names";
import { plain } from "./plain";
import { TEXT_HEADINGS } from "../../csv/vocabulary";

const tidy = (comment: string): string =>
  comment
    .split("\n")
    .map((line) => line.trim())
    .join(" ");

/** Devices and their comments, which become the names. A comment need be neither unique nor unlike a device. */
export const comments: Reader = {
  columns: {
    ...plain.columns,
    name: [...TEXT_HEADINGS, "signal", "function", "text"],
  },

  claims: () => true,

  open(file) {
    const read = plain.open(file);
    const isRepeated = repeatedIn(file.rows.map(({ name }) => tidy(name)));
    return (cells, doubt) => {
      const tag = read(cells, doubt);
      const comment = tidy(tag.name);
      // A name wins over an address, so a tag called M1 would take every write that is meant for the relay M1.
      const name = hidesDevice(comment, tag.address, file.series) ? `Tag_${comment}` : comment;
      return { ...tag, name: isRepeated(comment) ? `${name} (${tag.address})` : name };
    };
  },
};
