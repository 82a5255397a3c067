import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { findJava } from "../../infra/stack/programs.js";

// Being on the PATH is not enough for Java: it may be too old, or a stub that offers to install one.
const hasJava = await findJava().then(
  () => true,
  () => false,
);

const onPath = (program: string) =>
  (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, program)));

export const STACK_PROGRAMS = ["java", "mvn"];

export const missingPrograms = (programs: string[]) =>
  programs.filter((program) => !(program === "java" ? hasJava : onPath(program)));
