import { Component } from "../../kernel/index.js";

/** Copies of a component side by side, under one name. */
export class Parallel extends Component {
  private constructor(readonly unit: readonly Component[]) {
    super();
  }

  /** A single copy stands for itself, which keeps its signals' names short. */
  static of(copies: readonly Component[]): Component {
    return copies.length === 1 ? copies[0] : new Parallel(copies);
  }
}
