export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: string | Uint8Array;
}

export function json(data: unknown, status = 200, headers?: Record<string, string>): Reply {
  return {
    status,
    headers: { "content-type": "application/json; charset=utf-8", ...headers },
    body: JSON.stringify(data),
  };
}

export function refusal(status: number, message: string, headers?: Record<string, string>): Reply {
  return json({ message, status: String(status) }, status, headers);
}

export const notFound = () => refusal(404, "Not Found");

export function secondaryLimit(seconds: number): Reply {
  return refusal(403, "You have exceeded a secondary rate limit.", { "retry-after": String(seconds) });
}
