// Requests a second on PostgreSQL, with one instance and with two.
import { withDatabase } from './support/databases.mjs';
import { CONNECTIONS } from './support/load.mjs';
import { printTable } from './support/measure.mjs';
import { MACHINE, startService } from './support/processes.mjs';
import { introduce, ownTokens, signed } from './support/sign-in.mjs';
import {
  CHOSEN_WORKLOADS,
  ROUNDS,
  SERVICE_REQUESTS,
  STORED_EVENTS,
  summarise,
  warmUpAndMeasure,
  WORKLOADS,
} from './support/workloads.mjs';

const signIn = await ownTokens();

/** The connections are shared out evenly. The p99 is that of the slower instance. */
async function measure(services, workload) {
  const options = { connections: CONNECTIONS / services.length };
  const runs = await Promise.all(
    services.map(({ url }) => warmUpAndMeasure(url, signed(SERVICE_REQUESTS[workload], signIn), options)),
  );
  return {
    rate: runs.reduce((sum, { rate }) => sum + rate, 0),
    p99: Math.max(...runs.map(({ p99 }) => p99)),
  };
}

console.log(MACHINE);
await withDatabase('postgres', STORED_EVENTS, async (url) => {
  const services = [await startService(url, signIn), await startService(url, signIn)];
  for (const service of services) await introduce(service, signIn);
  const rows = [];
  for (const workload of CHOSEN_WORKLOADS) {
    const [one, two] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      one.push(await measure(services.slice(0, 1), workload));
      two.push(await measure(services, workload));
    }
    rows.push({
      Workload: WORKLOADS[workload],
      'One instance': summarise(one),
      'Two instances': summarise(two),
    });
  }
  await Promise.all(services.map((service) => service.stop()));
  printTable(`Requests a second (p99), medians of ${ROUNDS} rounds`, rows);
});
