const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** npm passes on the Ctrl-C that the terminal has already sent, so one key press can arrive twice. */
const SAME_PRESS_MS = 1000;

export interface Signals {
  /** Settles at the first request to stop. */
  stop: Promise<void>;
  /** Settles at the next. */
  hurry: Promise<void>;
  isStopping(): boolean;
}

export function watchSignals(): Signals {
  let firstAt: number | undefined;
  const onSignal = (listener: () => void) => SIGNALS.forEach((signal) => process.on(signal, listener));
  return {
    isStopping: () => firstAt !== undefined,
    stop: new Promise((resolve) =>
      onSignal(() => {
        firstAt ??= Date.now();
        resolve();
      }),
    ),
    hurry: new Promise((resolve) =>
      onSignal(() => {
        if (firstAt !== undefined && Date.now() - firstAt > SAME_PRESS_MS) resolve();
      }),
    ),
  };
}
