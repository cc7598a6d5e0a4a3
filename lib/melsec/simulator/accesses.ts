import { packBits } from "../../plc/values/bits";
import { DEVICES, type Point } from "../devices";
import type { PointValue, Request } from "../frames/messages";

/** A stretch of memory that a request reads, or writes if it has `data`. */
export interface Access {
  head: Point;
  bitCount: number;
  /** Sixteen bits a word, also in bit units. */
  data?: Uint16Array;
}

/** In the order of the request, and so of its reply. */
export function accessesOf(request: Request): Access[] {
  switch (request.op) {
    case "readWords":
      // A long timer takes four words of the reply, and holds two.
      return [
        { head: request.head, bitCount: request.count * (DEVICES[request.head.device].timer ? 8 : 16) },
      ];
    case "readBits":
      return [{ head: request.head, bitCount: request.count }];
    case "writeWords":
      return [{ head: request.head, bitCount: request.data.length * 16, data: request.data }];
    case "writeBits":
      return [{ head: request.head, bitCount: request.data.length, data: packBits(request.data) }];
    case "readRandom":
      return [
        ...request.words.map((head) => ({ head, bitCount: 16 })),
        ...request.dwords.map((head) => ({ head, bitCount: 32 })),
      ];
    case "writeRandomWords":
      return [...request.words.map(writing(16)), ...request.dwords.map(writing(32))];
    case "writeRandomBits":
      return request.bits.map(writing(1));
    case "readBlocks":
      return request.blocks.map((head) => ({ head, bitCount: head.count * 16 }));
    case "writeBlocks":
      return request.blocks.map((head) => ({ head, bitCount: head.data.length * 16, data: head.data }));
    default:
      return [];
  }
}

function writing(bitCount: number): (point: PointValue) => Access {
  return (head) => ({ head, bitCount, data: Uint16Array.of(head.value & 0xffff, head.value >>> 16) });
}
