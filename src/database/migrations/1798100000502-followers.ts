import { Migration, reference, type Schema } from './schema';

export class Followers1798100000502 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'followers',
      columns: [{ name: 'person_id', type: 'integer', isPrimary: true }],
      foreignKeys: [reference('followers_person', 'person_id', 'people', 'CASCADE')],
    });
    await schema.createTable({
      name: 'announcements',
      columns: [
        { name: 'event_id', type: 'integer', isPrimary: true },
        { name: 'announced_at', type: 'varchar', length: '24' },
      ],
      foreignKeys: [reference('announcements_event', 'event_id', 'events', 'CASCADE')],
    });
  }
}
