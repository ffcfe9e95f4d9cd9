import { Migration, type Schema } from './schema';

export class EventDetails1798100000500 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    const text = { type: 'text', nullable: true } as const;
    await schema.addColumns('events', [
      schema.column('image_url', text),
      schema.column('metadata', text),
      schema.column('status_note', text),
    ]);
    await schema.addColumns('series', [
      schema.column('image_url', text),
      schema.column('metadata', text),
      schema.column('join_from', { type: 'varchar', length: '8', nullable: true }),
    ]);
  }
}
