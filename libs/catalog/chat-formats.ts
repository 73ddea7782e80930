/** Reads the prompt files that hold a list of messages: Prompty, Dotprompt and GitHub Models' `.prompt.yml`. */

import {
  type FrontMatter,
  isRecord,
  parseYaml,
  readFrontMatter,
  type TextProblem,
} from "../base/text/index.ts";
import { scanVariables } from "./template-scan.ts";

interface Chat {
  frontMatter: FrontMatter;
  messages: { role: string; content: string }[];
  /** The model's parameters, under the format's own names. */
  parameters: unknown;
  defaults?: unknown;
  optional?: string[];
  isJson: boolean;
}

export interface ConvertedChat {
  /** As a Markdown prompt would have it. Its body is the system message, and then the user's. */
  frontMatter: FrontMatter;
  userStart: number;
  /** The only variable of the user's message, which the input fills. */
  inputName: string | undefined;
}

const PROMPTY_ROLE = /^[ \t]*(?:#[ \t]*)?(system|user|assistant|function|\{\{ ?\w+\.role ?\}\}):[ \t]*$/im;
const DOTPROMPT_ROLE = /\{\{ ?role +["'](\w+)["'] ?\}\}/;
/** A block, a partial, a comment, or a helper with arguments: anything but a variable. */
const HANDLEBARS = /\{\{(?! {0,4}(?!history\b)[A-Za-z_][\w.]{0,100} {0,4}\}\})[^\n}]{0,40}/;

const READERS: [RegExp, (text: string) => Chat | TextProblem][] = [
  [/\.prompty$/i, readPrompty],
  [/\.prompt$/i, readDotprompt],
  [/\.prompt\.ya?ml$/i, readModelsPrompt],
];

/** Undefined for a file of another format, and the reason for one that a prompt can't stand for. */
export function convertChat(path: string, text: string): ConvertedChat | TextProblem | undefined {
  const chat = READERS.find(([ending]) => ending.test(path))?.[1](text);
  if (!chat || "message" in chat) return chat;
  const { frontMatter, defaults, optional = [] } = chat;
  const [problem] = frontMatter.problems;
  if (problem && Object.keys(frontMatter.data).length === 0) return problem;

  const messages = chat.messages.filter(({ content }) => content.trim() !== "");
  const roles = messages.map(({ role }) => role.toLowerCase()).join(", ");
  if (!["", "system", "user", "system, user"].includes(roles)) {
    return unsupported(
      `Its messages are ${roles.slice(0, 100)}, but a prompt has one system and one user message at most.`,
    );
  }
  const [system = "", user = ""] = ["system", "user"].map((wanted) =>
    messages.find(({ role }) => role.toLowerCase() === wanted)?.content.trim(),
  );
  const body = `${system}\n\n${user}`;
  const isOpen = (name: string) => at(defaults, name) === undefined && !optional.includes(name);
  const asked = [...scanVariables(user).keys()].filter(isOpen);

  const { name, description, version, tags, model } = frontMatter.data;
  const parameters = isRecord(chat.parameters) ? chat.parameters : {};
  const data = {
    name,
    description,
    version,
    tags,
    model: at(model, "configuration", "name") ?? model,
    temperature: parameters.temperature,
    max_tokens: parameters.max_tokens ?? parameters.maxTokens ?? parameters.maxOutputTokens,
    required_variables: [...scanVariables(body).keys()].filter(isOpen),
    optional_variables: optional,
    default_variables: defaults,
    output_mode: chat.isJson ? "json" : "text",
  };
  return {
    frontMatter: { ...frontMatter, data, body },
    userStart: system.length,
    inputName: asked.length === 1 ? asked[0] : undefined,
  };
}

function readPrompty(text: string): Chat | TextProblem {
  const frontMatter = readFrontMatter(text);
  const { data, body } = frontMatter;
  const engine = at(data.template, "format") ?? data.template;
  if (typeof engine === "string" && !/^jinja/i.test(engine)) return unsupported("Its template isn't Jinja2.");
  const inputs = Object.entries(isRecord(data.inputs) ? data.inputs : {});
  const parameters = at(data.model, "parameters") ?? at(data.model, "options");
  return {
    frontMatter,
    messages: splitAtRoles(body, PROMPTY_ROLE, "system"),
    parameters,
    defaults: Object.fromEntries(
      inputs
        .map(([name, input]) => [name, at(input, "default")] as const)
        .filter(([, value]) => value != null),
    ),
    isJson: isJson(at(parameters, "response_format", "type")),
  };
}

function readDotprompt(text: string): Chat | TextProblem {
  const frontMatter = readFrontMatter(text);
  const { data, body } = frontMatter;
  const messages = splitAtRoles(body, DOTPROMPT_ROLE, "user");
  const tag = HANDLEBARS.exec(messages.map(({ content }) => content).join("\n"))?.[0];
  if (tag) return unsupported(`It has Handlebars beyond plain variables: ${tag}}}.`);
  const schema = at(data.input, "schema");
  return {
    frontMatter,
    messages,
    parameters: data.config,
    defaults: at(data.input, "default"),
    optional: Object.keys(isRecord(schema) ? schema : {}).flatMap((key) => /^\w+(?=\?)/.exec(key)?.[0] ?? []),
    isJson: isJson(at(data.output, "format")) || at(data.output, "schema") !== undefined,
  };
}

function readModelsPrompt(text: string): Chat | TextProblem {
  const parsed = parseYaml(text);
  if (!parsed.ok) return parsed.problem;
  const { value: data, lineOf, textOf, warnings } = parsed;
  if (!isRecord(data) || !Array.isArray(data.messages) || !data.messages.every(isMessage))
    return unsupported('It has no "messages" list, each with a role and a text as its content.');
  return {
    frontMatter: { data, body: "", bodyLine: lineOf("messages"), lineOf, textOf, problems: warnings },
    messages: data.messages,
    parameters: data.modelParameters,
    isJson: isJson(data.responseFormat),
  };
}

function splitAtRoles(body: string, marker: RegExp, firstRole: string): Chat["messages"] {
  const pieces = [firstRole, ...body.split(marker)];
  return pieces.flatMap((role, index) => (index % 2 ? [] : { role, content: pieces[index + 1] ?? "" }));
}

function isMessage(value: unknown): value is Chat["messages"][number] {
  return isRecord(value) && typeof value.role === "string" && typeof value.content === "string";
}

function isJson(format: unknown): boolean {
  return typeof format === "string" && format.startsWith("json");
}

function at(value: unknown, ...path: string[]): unknown {
  return path.reduce((inner, key) => (isRecord(inner) ? inner[key] : undefined), value);
}

function unsupported(message: string): TextProblem {
  return { line: 1, message, suggestion: "Rewrite it as a Markdown prompt to use it here." };
}
