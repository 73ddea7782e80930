const pad = (number: number) => (number < 10 ? `0${number}` : number);

/** `2024-01-31 09:05`, in UTC. It runs for every message, and `toISOString` takes several times as long. */
export function formatTime(time: Date): string {
  const day = `${time.getUTCFullYear()}-${pad(time.getUTCMonth() + 1)}-${pad(time.getUTCDate())}`;
  return `${day} ${pad(time.getUTCHours())}:${pad(time.getUTCMinutes())}`;
}
