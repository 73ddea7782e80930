const SYMBOLS = new Map(
  `rightarrow → to → longrightarrow → leftarrow ← gets ← leftrightarrow ↔ Rightarrow ⇒ implies ⇒ Leftarrow ⇐
  Leftrightarrow ⇔ iff ⇔ mapsto ↦ uparrow ↑ downarrow ↓ leq ≤ le ≤ geq ≥ ge ≥ lt < gt > ll ≪ gg ≫ neq ≠ ne ≠ approx ≈
  sim ~ simeq ≃ equiv ≡ propto ∝ times × div ÷ cdot · pm ± mp ∓ infty ∞ sum ∑ prod ∏ sqrt √ partial ∂ in ∈ notin ∉
  subset ⊂ cup ∪ cap ∩ land ∧ lor ∨ neg ¬ forall ∀ exists ∃ circ ° degree ° bullet • checkmark ✓ dots … ldots … cdots …
  alpha α beta β gamma γ delta δ epsilon ε eta η theta θ kappa κ lambda λ mu μ nu ν pi π rho ρ sigma σ tau τ phi φ
  chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ Omega Ω log log ln ln min min max max`
    .match(/\S+\s+\S+/g)
    ?.map((pair) => pair.split(/\s+/) as [string, string]),
);

/** Matches at `lastIndex`. A dollar with a digit after it is a price, and closes nothing. */
export const FORMULA =
  /\$\$([^$]{1,300})\$\$|\$(?!\d[\d.,]* [a-z])([^$\n]{1,300})\$(?!\d)|\\\(([^\n]{1,300}?)\\\)|\\\[([^]{1,300}?)\\\]/y;

/** LaTeX in ordinary characters. Undefined if it has no command, or one that they can't show. */
export function plainFormula(latex: string): string | undefined {
  if (!/\\[a-z%]/i.test(latex)) return undefined;
  const plain = latex
    .replaceAll(/\\(?:text|math|operatorname)[a-z]{0,4}\{([^{}]*)\}/g, "$1")
    .replaceAll(/\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}/g, (_, a: string, b: string) => `${term(a)}/${term(b)}`)
    .replaceAll(/\\(?:left|right)\b|\^(?=\\circ)/g, "")
    .replaceAll(/\\([a-z]+)/gi, (command, name: string) => SYMBOLS.get(name) ?? command)
    .replaceAll(/\{([^{}]*)\}/g, (_, group: string) => term(group))
    .replaceAll(/\\[,;: ]|\s+/g, " ")
    .replaceAll(/\\(?=[%&#_])/g, "");
  return plain.includes("\\") ? undefined : plain.trim();
}

const term = (group: string) => (/^[\p{L}\p{N}.,]*$/u.test(group) ? group : `(${group})`);
