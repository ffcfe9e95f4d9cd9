import type { Client } from '../support/client';

/** Imports a file twice into an empty list, and gives the first report with the events that it made. */
export async function importAlone(service: Client, file: unknown, type: string, query = '') {
  const { body } = await service.import(file, type, query);
  const again = body.failed && (await service.import(file, type, query)).body;
  const events = await service.read('/api/events');
  for (const { links } of events) await service.delete(links.self);
  if (again) expect(again).toMatchObject({ created: 0, updated: 0, unchanged: body.created });
  return { ...body, events };
}

export const saying = (...parts: string[]) => parts.map((part) => expect.stringContaining(part));
