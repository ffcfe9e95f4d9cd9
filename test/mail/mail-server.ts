import { once } from 'node:events';
import type { Socket } from 'node:net';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { onCleanup } from '../support/cleanup';
import { eventually } from '../support/waiting';

export const SENDER = 'events@example.org';
export const PUBLIC_URL = 'https://events.example.org';

export type MailServer = Awaited<ReturnType<typeof startMailServer>>;

/** A reply code, or a whole reply such as `550 5.1.1 No such user`. */
type Answer = (address: string) => number | string | Promise<number | string>;

/** A real SMTP server on loopback. `answer` replies to RCPT and `confirm` to DATA. Both may be replaced at any time. */
export async function startMailServer(options = {}) {
  const sockets = new Set<Socket>();
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    onConnect: (_session, done) => done(remote.isAway ? refusal(421, 'away') : undefined),
    async onRcptTo({ address }, _session, done) {
      remote.tries.push(address);
      done(errorOf(await remote.answer(address), address));
    },
    async onData(stream, { envelope, secure, user, hostNameAppearsAs: greeting }, done) {
      const recipients = envelope.rcptTo.map(({ address }) => address);
      const mail = await simpleParser(stream).catch(() => undefined);
      const error = errorOf(await remote.confirm(recipients[0]), recipients[0]);
      if (mail && !error) remote.mails.push({ ...mail, recipients, secure, user, greeting });
      done(error);
    },
    ...options,
  });
  // A client that is killed resets its connection.
  server.on('error', () => undefined);
  const listener = server.listen(0, '127.0.0.1');
  listener.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(listener, 'listening');
  const { port } = listener.address();
  const remote = {
    port,
    env: { SMTP_URL: `smtp://127.0.0.1:${port}`, MAIL_FROM: `Coding Events <${SENDER}>`, PUBLIC_URL },
    mails: [] as Awaited<ReturnType<typeof simpleParser>>[],
    tries: [] as string[],
    isAway: false,
    answer: (() => 250) as Answer,
    confirm: (() => 250) as Answer,
    hangUp: () => sockets.forEach((socket) => socket.destroy()),
    to: (user: string) => remote.mails.filter(({ recipients }) => recipients[0] === addressOf(user)),
    subjectsTo: (user: string) => remote.to(user).map(({ subject }) => subject),
    /** Waits for the mail that `action` leads to. */
    async next(user: string, action: () => unknown) {
      const before = remote.to(user).length;
      await action();
      return eventually(() => remote.to(user)[before]);
    },
  };
  onCleanup(() => (listener.close(), remote.hangUp()));
  return remote;
}

export const codeIn = ({ text }) => /\b\d{8}\b/.exec(text)?.[0] as string;

export const unsubscribePathOf = ({ headers }) => new URL(headers.get('list').unsubscribe.url).pathname;

/** The path of the link that gives up a seat or a place in line. */
export const leavePathOf = ({ text }) =>
  /^To give up your .*: https:\/\/[^/]+(\S+)$/m.exec(text)?.[1] as string;

const addressOf = (user: string) => (user.includes('@') ? user : `${user}@example.com`);

function errorOf(answer: number | string, address: string) {
  const code = Number.parseInt(`${answer}`);
  return code === 250 ? undefined : refusal(code, `${`${answer}`.slice(4)} <${address}> is not taken`.trim());
}

const refusal = (responseCode: number, message: string) =>
  Object.assign(new Error(message), { responseCode });
