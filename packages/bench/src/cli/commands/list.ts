import type { Command } from "commander";

export function register(program: Command): void {
  program.command("list").description("list the studies, schemes, spaces, regularisers and rules");
}
