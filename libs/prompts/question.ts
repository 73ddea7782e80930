import { Failure } from "../base/failure.ts";
import { formatNumber } from "../base/wording.ts";

export const MAX_QUESTION_LENGTH = 1000;

/** Checks what a member typed, for the task `ask`. */
export function parseQuestion(typed: string): string {
  const question = typed.trim().toWellFormed();
  if (question && Array.from(question).length <= MAX_QUESTION_LENGTH) return question;
  throw new Failure({
    kind: "input",
    code: "INVALID_QUESTION",
    message: question
      ? `A question may have ${formatNumber(MAX_QUESTION_LENGTH)} characters at most.`
      : "The question is empty.",
    suggestion: 'Ask in a sentence or two, such as "When is the launch?"',
  });
}
