// The upper bound for speed. It serves the same bytes from memory, with no validation, no token check and no disk.
import Fastify from 'fastify';
import { readFileSync } from 'node:fs';
import { encodeCursor } from '../../dist/http/paging/cursor.js';

const events = JSON.parse(readFileSync('db.json', 'utf8')).events.map((event) => JSON.stringify(event));
// Lists are cached as bytes, as in the service, because text would be encoded again for each answer.
const listOf = (start, length) => Buffer.from(`[${events.slice(start, start + length)}]`);
const pages = new Map();
for (let start = 0; start < events.length; start += 100)
  pages.set(start ? encodeCursor('id', [start]) : undefined, listOf(start, 100));
const twenty = listOf(0, 20);
const member = JSON.stringify({
  id: 1,
  username: 'person-1',
  role: 'member',
  status: 'going',
  position: null,
});
const send = (reply, status, json) => void reply.code(status).type('application/json').send(json);

await Fastify()
  .get('/api/events/:id', (request, reply) => send(reply, 200, events[request.params.id - 1]))
  .get('/api/events', ({ query }, reply) => send(reply, 200, query.from ? twenty : pages.get(query.cursor)))
  .post('/api/events', (_request, reply) => send(reply, 201, events[0]))
  .post('/api/events/:id/members', (_request, reply) => send(reply, 201, member))
  .listen({ port: Number(process.argv[2]), host: '127.0.0.1' });
