import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { binaryPath, isolatedEnv } from "../test/support/environment.ts";
import { median } from "./statistics.ts";

const PROMPTS = 1000;
const ROUNDS = 15;

/** Writes a collection of about 9 KB a prompt, with the kinds and front matter of a real one. */
export function writeCatalog(folder: string, count = PROMPTS): void {
  const subjects = [
    "testing",
    "security",
    "databases",
    "deployment",
    "documentation",
    "accessibility",
    "profiling",
  ];
  for (let index = 0; index < count; index++) {
    const subject = subjects[index % subjects.length];
    const name = `${subject}-${index}`;
    const kinds = [
      `agents/${name}.agent.md`,
      `instructions/${name}.instructions.md`,
      `skills/${name}/SKILL.md`,
    ];
    const path = join(folder, kinds[index % kinds.length]!);
    const rules = Array.from(
      { length: 100 },
      (_, rule) =>
        `- Rule ${rule} of ${name}: check {{ item }} before you change how ${subject} works in the project.`,
    );
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(
      path,
      `---
name: ${name}
description: 'Guidance on ${subject}, for when a project needs a careful review, a plan and the changes that follow.'
tags: [${subject}, review]
model: ['Claude Sonnet 4', 'GPT-4o']
tools: [read, search, edit, 'github/*']
---

${rules.join("\n")}
`,
    );
  }
}

/** `guildbrief list` on 1,000 prompts against `node -e 0`: medians of alternating runs, in milliseconds. */
export function measureList() {
  const home = mkdtempSync(join(tmpdir(), "guildbrief-bench-"));
  const time = (...args: string[]) => {
    const started = performance.now();
    const { status, stdout } = spawnSync(process.execPath, args, {
      cwd: home,
      env: isolatedEnv(home),
      maxBuffer: 2 ** 26,
    });
    if (status !== 0) throw new Error(`${args.join(" ")} exited with ${status}.`);
    return { ms: performance.now() - started, stdout: String(stdout) };
  };
  try {
    writeCatalog(join(home, "prompts"));
    const list = [binaryPath, "list", "--prompts", "prompts", "--api"];
    const first = time(...list);
    const rounds = Array.from({ length: ROUNDS }, () => ({
      node: time("-e", "0").ms,
      list: time(...list).ms,
    }));
    const nodeMs = median(rounds.map((round) => round.node));
    const listMs = median(rounds.map((round) => round.list));
    return {
      prompts: JSON.parse(first.stdout).count as number,
      node_ms: nodeMs,
      list_ms: listMs,
      ratio: listMs / nodeMs,
      first_list_ms: first.ms,
    };
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
