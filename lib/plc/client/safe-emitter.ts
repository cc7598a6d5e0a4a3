import { EventEmitter } from "node:events";

/** Events are raised from socket callbacks, where a listener that throws would end the process. */
export class SafeEmitter<Events extends Record<keyof Events, unknown[]>> extends EventEmitter<Events> {
  protected announce<Name extends keyof Events & string>(name: Name, ...args: Events[Name]): void {
    for (const listener of (this as EventEmitter).rawListeners(name)) {
      try {
        Reflect.apply(listener, this, args);
      } catch (error) {
        process.emitWarning(error instanceof Error ? error : String(error));
      }
    }
  }
}
