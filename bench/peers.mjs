// Requests a second, the time to start and memory, beside the tools that people would use instead.
import { join } from 'node:path';
import { CONTENDERS, installPeers } from './peers/contenders.mjs';
import { fill, newSqliteUrl } from './support/databases.mjs';
import { median, printTable, whole } from './support/measure.mjs';
import { MACHINE, startServer, startService } from './support/processes.mjs';
import {
  CHOSEN_WORKLOADS,
  cpuPerRequest,
  describeRatio,
  measureInTurns,
  medianRate,
  ROUNDS,
  STORED_EVENTS,
  summarise,
  TURNS,
  WORKLOADS,
} from './support/workloads.mjs';

const SERVICE = 'This service';
const STARTS = 11;
const names = Object.keys(CONTENDERS);

async function makeData() {
  const url = await fill(newSqliteUrl(), STORED_EVENTS);
  const service = await startService(url);
  const events = await (await fetch(`${service.url}/api/events`)).json();
  await service.stop();
  return { file: url.slice('sqlite:'.length), events };
}

/** A peer that answered 200 with nothing in it would look fast. */
async function checkAnswers(name, url) {
  for (const [workload, expected] of [
    ['one', 1],
    ['page', 100],
    ['anyPage', 100],
    ['upcoming', 20],
  ]) {
    const request = CONTENDERS[name].requests[workload]?.(0.5);
    if (!request) continue;
    const text = await (await fetch(url + request.path, request)).text();
    const found = text.match(/"createdAt"/g)?.length;
    if (found !== expected) throw new Error(`${name} sent ${found} events, not ${expected}`);
  }
}

async function runRound(data, round) {
  const order = names.map((_, index) => names[(index + round) % names.length]);
  const servers = {};
  for (const name of order) {
    servers[name] = await CONTENDERS[name].start(data);
    await checkAnswers(name, servers[name].url);
  }
  const results = [];
  for (const workload of CHOSEN_WORKLOADS) {
    console.error(WORKLOADS[workload]);
    const contenders = order
      .map((name) => ({
        name,
        server: servers[name],
        requestFor: CONTENDERS[name].requests[workload],
        mayBeSlow: CONTENDERS[name].isPeer,
      }))
      .filter(({ requestFor }) => requestFor);
    for (const run of await measureInTurns(contenders, round)) results.push({ workload, ...run });
  }
  for (const server of Object.values(servers)) await server.stop();
  return results;
}

async function timeStarts(data) {
  const starts = [
    () => CONTENDERS[SERVICE].start(data),
    () => startServer((port) => [join(import.meta.dirname, 'peers/empty-nest.cjs'), port]),
  ];
  const times = starts.map(() => []);
  for (let round = 0; round < STARTS; round++) {
    for (const [index, start] of starts.entries()) {
      const server = await start();
      times[index].push(server.readyMs);
      await server.stop();
    }
  }
  return times.map(median);
}

installPeers();
console.log(MACHINE);
const data = await makeData();
const results = [];
for (let round = 0; round < ROUNDS; round++) {
  console.error(`round ${round + 1} of ${ROUNDS}`);
  results.push(...(await runRound(data, round)));
}

const runsOf = (workload, name) => results.filter((run) => run.workload === workload && run.name === name);
const tableOf = (cellsOf) =>
  CHOSEN_WORKLOADS.map((workload) => ({ Workload: WORKLOADS[workload], ...cellsOf(workload) }));

const tableByName = (describe) =>
  tableOf((workload) =>
    Object.fromEntries(
      names.map((name) => [name, runsOf(workload, name).length > 0 ? describe(runsOf(workload, name)) : '']),
    ),
  );

printTable(`Requests a second (p99), medians of ${ROUNDS * TURNS} turns`, tableByName(summarise));
printTable(
  'CPU time for each request',
  tableByName((runs) => `${whole(cpuPerRequest(runs))} µs`),
);
printTable(
  'Ratios of the rates (and their middle half)',
  tableOf((workload) => {
    const ratio = (one, other) => describeRatio(runsOf(workload, one), runsOf(workload, other));
    const rate = (name) => medianRate(runsOf(workload, name)) ?? 0;
    const [fasterPeer] = names.filter((name) => CONTENDERS[name].isPeer).sort((a, b) => rate(b) - rate(a));
    return {
      'To the faster peer': ratio(SERVICE, fasterPeer),
      'To bare Fastify': ratio(SERVICE, 'Bare Fastify'),
      'RS256 to own tokens': ratio('With RS256', SERVICE),
      'With the log to without': ratio(SERVICE, 'With no log'),
    };
  }),
);
const memory = Math.max(...results.filter(({ name }) => name === SERVICE).map((run) => run.memory));
const [service, empty] = await timeStarts(data);
console.log(`\nPeak memory under load: ${whole(memory)} MB`);
console.log(
  `Ready in ${whole(service)} ms; empty Nest ${whole(empty)} ms; ratio ${(service / empty).toFixed(2)}`,
);
