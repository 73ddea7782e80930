// The floor for acknowledgement: a discord.js client that defers each command, and does nothing else.
import { Client, Events, GatewayIntentBits, MessageFlags } from "discord.js";

const client = new Client({
  intents: [GatewayIntentBits.Guilds],
  rest: { api: process.env.DISCORD_API_URL },
});
client.on(
  Events.InteractionCreate,
  (interaction) => void interaction.deferReply({ flags: MessageFlags.Ephemeral }),
);
client.once(Events.ClientReady, () => process.send("ready"));
await client.login(process.env.DISCORD_TOKEN);
