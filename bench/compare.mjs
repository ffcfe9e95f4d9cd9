// Runs the workloads of `npm run bench` on this build and on another built checkout. `--open` turns tokens off.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { newSqliteUrl } from './support/databases.mjs';
import { eventsOf } from './support/events.mjs';
import { printTable, whole } from './support/measure.mjs';
import { launch, MACHINE, MAIN, newFolder, startService } from './support/processes.mjs';
import { introduce, ownTokens, signed } from './support/sign-in.mjs';
import {
  CHOSEN_WORKLOADS,
  cpuPerRequest,
  describeRatio,
  measureInTurns,
  ROUNDS,
  SERVICE_REQUESTS,
  STORED_EVENTS,
  summarise,
  TURNS,
  WORKLOADS,
} from './support/workloads.mjs';

if (!process.argv[2]) throw new Error('name the other checkout: npm run bench:compare -- ../other');
const MAINS = { This: MAIN, Other: resolve(process.argv[2], 'dist/main.js') };
const fileOf = (url) => url.slice('sqlite:'.length);

// The other build creates the data, because it may be too old to open this build's database.
const [data, events] = [newSqliteUrl(), join(newFolder(), 'events.json')];
writeFileSync(events, JSON.stringify(eventsOf(STORED_EVENTS)));
const { status } = await launch([MAINS.Other, 'import', events], { env: { DATABASE_URL: data } }).ended;
if (status !== 0) throw new Error('the other checkout could not import the events; is it built?');

const signIn = process.argv.includes('--open') ? undefined : await ownTokens();
const requestsOf = (workload) =>
  signIn ? signed(SERVICE_REQUESTS[workload], signIn) : SERVICE_REQUESTS[workload];
const workloads = CHOSEN_WORKLOADS.filter((workload) => signIn || workload !== 'join');
const runs = [];
for (let round = 0; round < ROUNDS; round++) {
  const names = round % 2 ? ['Other', 'This'] : ['This', 'Other'];
  const servers = {};
  for (const name of names) {
    const url = newSqliteUrl();
    copyFileSync(fileOf(data), fileOf(url));
    servers[name] = await startService(url, { main: MAINS[name], env: signIn?.env });
    if (signIn) await introduce(servers[name], signIn);
  }
  for (const workload of workloads) {
    const contenders = names.map((name) => ({
      name,
      server: servers[name],
      requestFor: requestsOf(workload),
    }));
    for (const run of await measureInTurns(contenders, round)) runs.push({ workload, ...run });
  }
  for (const server of Object.values(servers)) await server.stop();
}

console.log(MACHINE);
printTable(
  `Requests a second (p99), medians of ${ROUNDS * TURNS} turns`,
  workloads.map((workload) => {
    const [own, other] = Object.keys(MAINS).map((name) =>
      runs.filter((run) => run.workload === workload && run.name === name),
    );
    return {
      Workload: WORKLOADS[workload],
      This: summarise(own),
      Other: summarise(other),
      'Ratio (middle half)': describeRatio(own, other),
      'CPU for each request': [own, other].map((some) => `${whole(cpuPerRequest(some))} µs`).join(' to '),
    };
  }),
);
for (const name of Object.keys(MAINS))
  console.log(
    `${name}: at most ${whole(Math.max(...runs.filter((run) => run.name === name).map(({ memory }) => memory)))} MB`,
  );
