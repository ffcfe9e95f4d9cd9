// What happens when seats open, and joins a second beside creates.
// node bench/rush.mjs [--database sqlite|postgres|mysql]... [--case plain|questions|rate]... [--cold] [--main DIST/main.js]
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { SMTPServer } from 'smtp-server';
import { signOwnToken } from '../dist/auth/own-tokens.js';
import { send, startBystander } from './support/bystander.mjs';
import { Connection } from './support/connection.mjs';
import { withDatabase } from './support/databases.mjs';
import { load } from './support/load.mjs';
import { median, post, printTable, whole } from './support/measure.mjs';
import { MACHINE, MAIN, startService } from './support/processes.mjs';
import { introduce, ownTokens, signed } from './support/sign-in.mjs';
import { ROUNDS, SERVICE_REQUESTS, STORED_EVENTS } from './support/workloads.mjs';

const NEWCOMERS = 2000;
const RUSH_MS = 3000;
const SEATS = 100;
const REQUESTS_PER_ROUND = 5000;

const EVENT = { title: 'Seats open at noon', description: 'A workshop', date: '2099-01-01', capacity: SEATS };
const SIGNUP = {
  note: 'Ring the side bell',
  questions: [
    { name: 'diet', label: 'What do you eat?', type: 'choice', options: ['anything', 'vegan'] },
    { name: 'rules', label: 'I accept the code of conduct', type: 'consent', required: true },
  ],
};
const ANSWERS = { diet: 'vegan', rules: true };

const { values: chosen } = parseArgs({
  options: {
    database: { type: 'string', multiple: true, default: ['sqlite', 'postgres', 'mysql'] },
    case: { type: 'string', multiple: true, default: ['plain', 'questions', 'rate'] },
    cold: { type: 'boolean', default: false },
    main: { type: 'string', default: MAIN },
  },
});

const signIn = await ownTokens();
const tokenOf = (user) =>
  signOwnToken(signIn.env.AUTH_SECRET, { user, email: `${user}@example.com`, seconds: 3600 });
const by = (token, call) => ({ ...call, headers: { ...call.headers, authorization: `Bearer ${token}` } });
const cpuMsOf = (services) => services.reduce((sum, service) => sum + service.cpuMs(), 0);

async function ask({ url }, { path, ...options }) {
  const response = await fetch(url + path, options);
  if (!response.ok) throw new Error(`failed run: ${path} gave ${response.status}`);
  return response.json();
}

async function withServices(url, count, env, work) {
  const services = [];
  try {
    while (services.length < count)
      services.push(await startService(url, { main: chosen.main, env: { ...signIn.env, ...env } }));
    return await work(services);
  } finally {
    await Promise.all(services.map((service) => service.stop()));
  }
}

/** The settings for a mail server on loopback that accepts everything. */
async function mailSettings() {
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    onData: (stream, _session, done) => stream.resume().on('end', done),
  });
  const listener = server.on('error', () => undefined).listen(0, '127.0.0.1');
  await once(listener.unref(), 'listening');
  const SMTP_URL = `smtp://127.0.0.1:${listener.address().port}`;
  return { SMTP_URL, MAIL_FROM: 'events@example.org', PUBLIC_URL: 'https://events.example.org' };
}

/** The instances have been in use: 500 other people joined an earlier event, ten at a time. */
async function warmUp(services) {
  const { links } = await ask(services[0], by(signIn.tokens[0], post('/api/events', EVENT)));
  for (let from = 0; from < signIn.tokens.length; from += 10) {
    const group = signIn.tokens.slice(from, from + 10);
    await Promise.all(
      group.map((token, index) =>
        send(services[index % services.length].url, by(token, post(links.members, {}))),
      ),
    );
  }
}

/** Each newcomer opens a connection at their own moment, however slowly the earlier ones are answered. */
async function rush(services, hasQuestions) {
  if (!chosen.cold) await warmUp(services);
  const [first] = services;
  const [owner] = signIn.tokens;
  const { links } = await ask(first, by(owner, post('/api/events', EVENT)));
  if (hasQuestions) await ask(first, by(owner, { ...post(`${links.self}/signup`, SIGNUP), method: 'PUT' }));
  const join = post(links.members, hasQuestions ? { answers: ANSWERS } : {});
  const names = Array.from({ length: NEWCOMERS }, (_, index) => `newcomer-${index}`);
  const tokens = await Promise.all(names.map(tokenOf));

  const stopBystander = await startBystander(first, [by(owner, post('/api/events', EVENT))]);
  const [start, cpuBefore] = [performance.now(), cpuMsOf(services)];
  const answers = await Promise.all(
    tokens.map(async (token, index) => {
      const due = start + (index * RUSH_MS) / NEWCOMERS;
      await sleep(due - performance.now());
      const connection = new Connection(services[index % services.length].url);
      const status = await connection.send(by(token, join)).catch(({ message }) => message);
      connection.close();
      return { status, ms: performance.now() - due };
    }),
  );
  const cpuMs = cpuMsOf(services) - cpuBefore;
  const { ms: bystanderMs } = await stopBystander();

  const members = (await ask(first, by(owner, { path: links.members }))).slice(1);
  const seated = members.filter(({ status }) => status === 'going').map(({ username }) => username);
  const joined = answers.filter(({ status }) => status === 201).length;
  if (seated.length !== SEATS || members.length < joined)
    throw new Error(
      `failed run: ${joined} joined, ${members.length} are members, ${seated.length} have a seat`,
    );
  return {
    Refused: NEWCOMERS - joined,
    'Median answer, ms': median(answers.map(({ ms }) => ms)),
    'Slowest, ms': Math.max(...answers.map(({ ms }) => ms)),
    [`Seated of the first ${SEATS}`]: names.slice(0, SEATS).filter((name) => seated.includes(name)).length,
    "Another client's slowest write, ms": bystanderMs,
    'CPU µs a join': (1000 * cpuMs) / NEWCOMERS,
  };
}

/** Known people create events, and join random ones, in rounds that take turns. The first round warms up. */
async function rates([service]) {
  await introduce(service, signIn);
  const runs = { create: [], join: [] };
  const requests = {
    create: signed(SERVICE_REQUESTS.create, signIn),
    join: signed(SERVICE_REQUESTS.join, signIn),
  };
  for (let round = 0; round <= ROUNDS; round++) {
    for (const workload of ['create', 'join']) {
      const cpuBefore = service.cpuMs();
      const { rate } = await load(service.url, requests[workload], { amount: REQUESTS_PER_ROUND });
      if (round > 0) runs[workload].push({ rate, cpuMs: (service.cpuMs() - cpuBefore) / REQUESTS_PER_ROUND });
    }
  }
  const [creates, joins] = Object.values(runs).map((all) => median(all.map(({ rate }) => rate)));
  const cpu = Object.values(runs).map((all) => median(all.map(({ cpuMs }) => cpuMs)).toFixed(2));
  return {
    Creates: whole(creates),
    Joins: whole(joins),
    'Joins to creates': (joins / creates).toFixed(2),
    'CPU ms a create': cpu[0],
    'CPU ms a join': cpu[1],
  };
}

/** Each round has a new database and new instances. A cell has the median, and the range if the rounds differ. */
async function repeatRush(kind, hasQuestions, mail) {
  const instances = kind === 'sqlite' ? 1 : 2;
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const run = (url) => withServices(url, instances, mail, (all) => rush(all, hasQuestions));
    rounds.push(await withDatabase(kind, STORED_EVENTS, run));
  }
  const row = { Database: kind, Instances: instances, Questions: hasQuestions ? 'two' : 'none' };
  for (const name of Object.keys(rounds[0])) {
    const values = rounds.map((figures) => figures[name]);
    const [low, middle, high] = [Math.min(...values), median(values), Math.max(...values)].map(whole);
    row[name] = low === high ? middle : `${middle} (${low} to ${high})`;
  }
  return row;
}

console.log(MACHINE);
const mail = await mailSettings();
const [rushRows, rateRows] = [[], []];
for (const kind of chosen.database) {
  for (const name of chosen.case) {
    if (!['plain', 'questions', 'rate'].includes(name))
      throw new Error(`${name} is not one of plain, questions and rate`);
    if (name === 'rate') {
      const figures = await withDatabase(kind, STORED_EVENTS, (url) => withServices(url, 1, {}, rates));
      rateRows.push({ Database: kind, ...figures });
    } else rushRows.push(await repeatRush(kind, name === 'questions', mail));
  }
}
if (rushRows.length > 0)
  printTable(
    `${whole(NEWCOMERS)} newcomers in ${RUSH_MS / 1000} seconds, for ${SEATS} seats, with mail on${chosen.cold ? ', just after the start' : ''}`,
    rushRows,
  );
if (rateRows.length > 0)
  printTable(`Requests a second on one instance, medians of ${ROUNDS} rounds`, rateRows);
