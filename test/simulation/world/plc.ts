const WORDS = new Uint16Array(2);
const REAL = new Float32Array(WORDS.buffer);

/** The world names a PLC's words D and its bits M, whatever the make. Each make shows them in its own way. */
export abstract class Plc<Request = any, Reply = any> {
  isOn = true;
  powerUps = 0;
  /** As a CPU that takes no writes in RUN. */
  refusesWrites = false;

  abstract answer(request: Request): Reply;
  /** Whether this request writes anything, or this word if one is given. */
  abstract writes(request: Request, word?: number): boolean;
  abstract m(number: number): boolean;
  abstract d(number: number): number;
  abstract setM(number: number, on: boolean): void;
  abstract setD(number: number, value: number): void;
  protected abstract clear(): void;

  powerUp(isRetained: boolean) {
    if (!isRetained) this.clear();
    this.isOn = true;
    this.powerUps++;
  }

  setDouble(number: number, value: number) {
    this.setD(number, value & 0xffff);
    this.setD(number + 1, value >>> 16);
  }

  real(number: number) {
    [WORDS[0], WORDS[1]] = [this.d(number), this.d(number + 1)];
    return REAL[0];
  }

  setReal(number: number, value: number) {
    REAL[0] = value;
    this.setDouble(number, WORDS[0] | (WORDS[1] << 16));
  }
}
