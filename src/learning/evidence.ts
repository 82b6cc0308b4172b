/** How one guess fared against the model, on a turn that training did not see. It holds no text. */
export interface Trial {
  /** The names of the guessed calls. */
  tools: readonly string[];
  probability: number;
  agreed: boolean;
}

/** One held-out turn. */
export interface Observation {
  /** How many turns it stands for. */
  weight: number;
  /** The names of the model's calls. */
  wanted: readonly string[];
  /** The model made more calls once it had their results. */
  wentOn?: true;
  learned: Trial;
  /** The rules' guess at threshold 0. Unset where they were not tried. */
  rules?: Trial;
}

/** Oldest first. */
export type Evidence = readonly Observation[];
