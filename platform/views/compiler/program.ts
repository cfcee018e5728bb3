import type { Liquid, Template, Token } from "liquidjs";
import { failureAt } from "../liquid/interpreter.js";
import type { Escaping } from "../text.js";

/** JavaScript source. It is made of fixed fragments and numbered names, and never holds any of a template's text. */
export type Code = string;

/** One template's generated code, and the values that it refers to. */
export class Program {
  /** The tags that are left to liquidjs. */
  readonly fallbacks: Template[] = [];
  private readonly constants = new Map<unknown, Code>();
  private names = 0;

  constructor(
    readonly liquid: Liquid,
    readonly escaping: Escaping,
  ) {}

  name(prefix: string): Code {
    return `${prefix}${this.names++}`;
  }

  /** The only way for a value, be it text, a key or a function, to reach generated code. */
  constant(value: unknown): Code {
    // A Map cannot tell -0 from 0.
    if (Object.is(value, -0)) return "-0";
    const name = this.constants.get(value) ?? this.name("k");
    this.constants.set(value, name);
    return name;
  }

  call(callee: (...args: never[]) => unknown, ...args: Code[]): Code {
    return `${this.constant(callee)}(${args.join(", ")})`;
  }

  evaluate(code: Code): unknown {
    const bindings = [...this.constants.values()].map((name, index) => `const ${name} = values[${index}];`);
    return new Function("values", `"use strict"; ${bindings.join("\n")}\nreturn ${code};`)([...this.constants.keys()]);
  }
}

/**
 * One generated function. In it `c` is the ViewContext, `o` the output so far, and `at` the token being run.
 * Each variable is looked up once and then remembered, until `epoch` moves on because other code may have assigned.
 */
export class Routine {
  /** Counts the statements so far that may have run a `break` or a `continue`. */
  interruptions = 0;
  private readonly temporaries: Code[] = [];
  private readonly remembered = new Map<string, { value: Code; epoch: Code }>();

  constructor(private readonly program: Program) {}

  temporary(): Code {
    const name = this.program.name("t");
    this.temporaries.push(name);
    return name;
  }

  variable(name: string): Code {
    const { value, epoch } = this.memoryOf(name);
    return `(${epoch} === epoch ? ${value} : (${epoch} = epoch, ${value} = c.lookup(${this.program.constant(name)})))`;
  }

  forget(name: string): Code {
    return `${this.memoryOf(name).epoch} = 0;`;
  }

  /** Writes the output of code that the compiler cannot see into, which may assign anything or leave a loop. */
  writeUnknown(output: Code): Code {
    this.interruptions++;
    return `o += ${output}; epoch++;`;
  }

  /** Marks the token whose file and line an error would name. */
  markPlace(token: Token): Code {
    return token.file ? `at = ${this.program.constant(token)}` : "at";
  }

  finish(parameter: Code, body: Code): Code {
    return `(${parameter}) => {
      let ${['o = ""', "at", "epoch = 1", ...this.temporaries].join(", ")};
      try { ${body} } catch (error) { throw ${this.program.call(failureAt, "error", "at")}; }
      return o;
    }`;
  }

  private memoryOf(name: string): { value: Code; epoch: Code } {
    const memory = this.remembered.get(name) ?? { value: this.temporary(), epoch: this.temporary() };
    this.remembered.set(name, memory);
    return memory;
  }
}

/** A variable that lives in JavaScript, such as a loop's. */
export interface Local {
  readonly code: Code;
  /** Whether it is certain to be a `Loop`. */
  readonly isLoop?: boolean;
}

/** The place in a generated function for which code is being written. */
export interface CodeSite {
  readonly program: Program;
  readonly routine: Routine;
  readonly locals: ReadonlyMap<string, Local>;
  /** Compiles the nodes of a body. */
  block(nodes: readonly Template[], site: CodeSite): Code;
}

export function withLocals(site: CodeSite, ...added: [string, Local][]): CodeSite {
  return { ...site, locals: new Map([...site.locals, ...added]) };
}
