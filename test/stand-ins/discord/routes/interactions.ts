import { found } from "../refusal.ts";
import type { Request, Routes } from "./route.ts";

function callOf({ discord, params }: Request) {
  const call = discord.interactions.byToken.get(params.token!);
  return params.interaction
    ? found(call?.id === params.interaction ? call : undefined, "Interaction")
    : found(discord.applicationId === params.application ? call : undefined, "Webhook");
}

/** The token in the path is the authority for these, and the global rate limit leaves them alone. */
export const interactionRoutes: Routes = {
  "POST /interactions/:interaction/:token/callback": (request) =>
    callOf(request).respond(request.body, request.files),
  "GET /webhooks/:application/:token/messages/@original": (request) => callOf(request).read(),
  "PATCH /webhooks/:application/:token/messages/@original": (request) => callOf(request).edit(request),
  "POST /webhooks/:application/:token": (request) => callOf(request).followUp(request),
};
