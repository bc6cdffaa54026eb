import { parentPort, workerData } from "node:worker_threads";
import { findByName, InputError } from "subdiff/core";
import { type Regularizer, regularizers } from "subdiff/inverse";
import { contour, type DefinedSpace, type Scheme, schemes, spaces } from "subdiff/schemes";
import { processorSeconds, shareClock } from "../../node/clock.ts";
import { languageOf } from "../../node/foreign/languages.ts";
import { importOne, isModulePath, loadScheme } from "../../node/plugin.ts";
import type { Probe } from "./contract.ts";
import type { WorkerMessage, WorkerSetup } from "./messages.ts";
import { isDefinedSpace } from "./space/contracts.ts";
import { isRegularizer, isScheme, runContract, suiteOf } from "./suite.ts";

shareClock();
const { source, seed, deadline, pulse }: WorkerSetup = workerData;
const send = (message: WorkerMessage): void => parentPort?.postMessage(message);

const probe: Probe = {
  seed,
  enter: (entered) => send({ entered }),
  tick(step = 0) {
    pulse[0]++;
    pulse[1] = step;
  },
  secondsLeft: () => deadline - processorSeconds(),
};

async function load(): Promise<Scheme | Regularizer | DefinedSpace> {
  const kind = "scheme, space or regulariser";
  const builtIn = [...schemes, contour, ...spaces.filter(isDefinedSpace), ...regularizers];
  if (spaces.some((space) => space.name === source && !isDefinedSpace(space)))
    throw new InputError(
      `Only a space that defineSpace made can be checked, and ${source} is none. \`subdiff converge\` measures its order.`,
    );
  if (!isModulePath(source)) return findByName(kind, source, builtIn);
  if (languageOf(source)) return loadScheme(source);
  return importOne(
    source,
    kind,
    "defineScheme({ … }), defineSpace({ … }) or defineRegularizer",
    (value) => isScheme(value) || isDefinedSpace(value) || isRegularizer(value),
  );
}

try {
  const { heading, contracts, compare } = suiteOf(await load());
  parentPort?.on("message", (index: number | null) =>
    send({ answer: index === null ? compare?.(probe) : runContract(contracts[index], probe) }),
  );
  send({ answer: { heading, checks: contracts.map(({ id, title }) => ({ id, title })) } });
} catch (error) {
  if (!(error instanceof Error && error.name === "InputError")) throw error;
  send({ refused: error.message });
}
