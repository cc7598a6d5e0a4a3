// DWORD_TO_REAL copies the bits in some PLCs, and converts the number in others. So these two do the arithmetic, in
// steps that are all exact.
import type { Pou } from "../pou";

export const TO_REAL: Pou = {
  kind: "FUNCTION",
  name: "PackML_ToReal",
  returns: "REAL",
  labels: {
    VAR_INPUT: [["Bits", "DWORD", "as IEEE 754 has them"]],
    VAR: [
      ["Power", "DINT"],
      ["Size", "REAL"],
    ],
  },
  body: `Power := DWORD_TO_DINT(SHR(Bits, 23) AND 16#FF) - 127;
Size := 0.0;
(* What is too small for a REAL, or is no number, counts as 0. *)
IF (Power > -127) AND (Power < 128) THEN
    Size := DINT_TO_REAL(DWORD_TO_DINT(Bits AND 16#7FFFFF) + 8388608) / 8388608.0;
    WHILE Power > 0 DO Size := Size * 2.0; Power := Power - 1; END_WHILE;
    WHILE Power < 0 DO Size := Size / 2.0; Power := Power + 1; END_WHILE;
    IF (Bits AND 16#80000000) <> 16#0 THEN Size := 0.0 - Size; END_IF;
END_IF;
PackML_ToReal := Size;
`,
};

export const FROM_REAL: Pou = {
  kind: "FUNCTION",
  name: "PackML_FromReal",
  returns: "DWORD",
  labels: {
    VAR_INPUT: [["Number", "REAL"]],
    VAR: [
      ["Power", "DINT"],
      ["Size", "REAL"],
      ["Bits", "DWORD"],
    ],
  },
  body: `Size := ABS(Number);
Power := 127;
IF Size > 0.0 THEN
    WHILE (Size >= 2.0) AND (Power < 254) DO Size := Size / 2.0; Power := Power + 1; END_WHILE;
    WHILE (Size < 1.0) AND (Power > 1) DO Size := Size * 2.0; Power := Power - 1; END_WHILE;
END_IF;
IF Size < 1.0 THEN
    Bits := 16#0;
ELSIF Size < 2.0 THEN
    Bits := DINT_TO_DWORD(Power * 8388608 + REAL_TO_DINT((Size - 1.0) * 8388608.0));
    IF Number < 0.0 THEN Bits := Bits OR 16#80000000; END_IF;
ELSE
    (* No number, and the gateway is told so. *)
    Bits := 16#7FC00000;
END_IF;
PackML_FromReal := Bits;
`,
};
