import type { QueryRunner } from 'typeorm';
import { ID, Migration, type Schema } from './schema';

export class MailDelivery1798100000200 extends Migration {
  protected async change(schema: Schema, runner: QueryRunner): Promise<void> {
    await schema.addColumns('outbox', [
      schema.column('priority', { type: 'integer', default: 1 }),
      schema.column('starts_at', { type: 'bigint', nullable: true }),
      schema.column('refused_at', { type: 'bigint', nullable: true }),
      schema.column('claimed_until', { type: 'bigint', nullable: true }),
    ]);
    await runner.query(
      'UPDATE outbox SET starts_at = (SELECT e.starts_at FROM events e WHERE e.id = outbox.event_id) WHERE done_at IS NULL',
    );
    await schema.addIndex('outbox', {
      name: 'outbox_in_order',
      columnNames: ['done_at', 'priority', 'due_at'],
    });
    await schema.addIndex('outbox', { name: 'outbox_by_claim', columnNames: ['claimed_until'] });
    await schema.dropIndex('outbox', 'outbox_by_time');

    await schema.addColumns('event_messages', [
      schema.column('author_id', { type: 'integer', nullable: true }),
      schema.column('replies_to_author', { type: 'integer', default: 0 }),
      schema.column('list', { type: 'varchar', length: '64', nullable: true }),
    ]);
    await schema.addColumns('mail_preferences', [
      schema.column('link_secret', { type: 'varchar', length: '48', nullable: true }),
    ]);

    await schema.createTable({
      name: 'sent_mails',
      columns: [
        ID,
        schema.column('recipient', { type: 'varchar', length: '32' }),
        schema.column('event_id', { type: 'integer' }),
        schema.column('category', { type: 'varchar', length: '16' }),
        schema.column('is_enclosed', { type: 'integer' }),
        schema.column('sent_at', { type: 'bigint' }),
      ],
    });
    await schema.addIndex('sent_mails', { name: 'sent_mails_by_time', columnNames: ['sent_at'] });
    await schema.addIndex('sent_mails', { name: 'sent_mails_by_recipient', columnNames: ['recipient'] });
  }
}
