import { Migration, type Schema } from './schema';

export class Mail1797910000005 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'event_messages',
      columns: [
        schema.column('id', { type: 'integer', primary: true, generated: 'increment' }),
        schema.column('event_id', { type: 'integer' }),
        schema.column('subject', { type: 'text' }),
        schema.column('text', { type: 'text' }),
        schema.column('sent_at', { type: 'bigint' }),
      ],
    });
    await schema.createTable({
      name: 'outbox',
      columns: [
        schema.column('id', { type: 'integer', primary: true, generated: 'increment' }),
        schema.column('person_id', { type: 'integer' }),
        schema.column('event_id', { type: 'integer' }),
        schema.column('cause', { type: 'varchar', length: '64' }),
        schema.column('batch', { type: 'varchar', length: '36', nullable: true }),
        schema.column('notice', { type: 'simple-json' }),
        schema.column('queued_at', { type: 'bigint' }),
        schema.column('due_at', { type: 'bigint' }),
        schema.column('done_at', { type: 'bigint', nullable: true }),
        schema.column('outcome', { type: 'varchar', length: '16', nullable: true }),
        schema.column('failures', { type: 'integer', default: 0 }),
      ],
    });
    await schema.createTable({
      name: 'mail_preferences',
      columns: [
        schema.column('person_id', { type: 'integer', primary: true }),
        schema.column('is_stopped', { type: 'integer', default: 0 }),
        schema.column('unsubscribe_key', { type: 'varchar', length: '48' }),
      ],
    });
    await schema.addIndex('event_messages', {
      name: 'event_messages_by_event',
      columnNames: ['event_id'],
      isUnique: false,
    });
    await schema.addIndex('outbox', {
      name: 'outbox_by_cause',
      columnNames: ['cause', 'person_id'],
      isUnique: true,
    });
    await schema.addIndex('outbox', {
      name: 'outbox_by_person',
      columnNames: ['person_id', 'event_id'],
      isUnique: false,
    });
    await schema.addIndex('outbox', {
      name: 'outbox_by_time',
      columnNames: ['done_at', 'due_at'],
      isUnique: false,
    });
    await schema.addIndex('mail_preferences', {
      name: 'mail_preferences_by_key',
      columnNames: ['unsubscribe_key'],
      isUnique: true,
    });
    await schema.addForeignKey('outbox', {
      name: 'outbox_person',
      columnNames: ['person_id'],
      referencedTableName: 'people',
      referencedColumnNames: ['id'],
      onDelete: 'CASCADE',
      onUpdate: 'NO ACTION',
    });
    await schema.addForeignKey('mail_preferences', {
      name: 'mail_preferences_person',
      columnNames: ['person_id'],
      referencedTableName: 'people',
      referencedColumnNames: ['id'],
      onDelete: 'CASCADE',
      onUpdate: 'NO ACTION',
    });
  }
}
