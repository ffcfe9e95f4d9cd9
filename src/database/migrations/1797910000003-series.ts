import { Migration, type Schema } from './schema';

export class Series1797910000003 extends Migration {
  protected async change(schema: Schema): Promise<void> {
    await schema.createTable({
      name: 'series',
      columns: [
        schema.column('id', { type: 'integer', primary: true, generated: 'increment' }),
        schema.column('title', { type: 'text' }),
        schema.column('description', { type: 'text' }),
        schema.column('date', { type: 'varchar', length: '64' }),
        schema.column('end_date', { type: 'varchar', length: '64', nullable: true }),
        schema.column('time_zone', { type: 'varchar', length: '64', nullable: true }),
        schema.column('location', { type: 'text', nullable: true }),
        schema.column('url', { type: 'text', nullable: true }),
        schema.column('capacity', { type: 'integer', nullable: true }),
        schema.column('join_until', { type: 'varchar', length: '8', nullable: true }),
        schema.column('repeat', { type: 'text' }),
        schema.column('owner_id', { type: 'integer', nullable: true }),
        schema.column('filled_on', { type: 'integer' }),
      ],
    });
    await schema.createTable({
      name: 'series_dates',
      columns: [
        schema.column('series_id', { type: 'integer', primary: true }),
        schema.column('day', { type: 'integer', primary: true }),
        schema.column('event_id', { type: 'integer', nullable: true }),
        schema.column('is_dropped', { type: 'integer', default: 0 }),
      ],
    });
    await schema.createTable({
      name: 'series_tags',
      columns: [
        schema.column('series_id', { type: 'integer', primary: true }),
        schema.column('tags_id', { type: 'integer', primary: true }),
      ],
    });
    await schema.addIndex('series', { name: 'series_by_owner', columnNames: ['owner_id'], isUnique: false });
    await schema.addIndex('series_dates', {
      name: 'series_dates_by_event',
      columnNames: ['event_id'],
      isUnique: false,
    });
    await schema.addIndex('series_tags', {
      name: 'IDX_4557f375ff0520b57705389ec9',
      columnNames: ['series_id'],
      isUnique: false,
    });
    await schema.addIndex('series_tags', {
      name: 'IDX_4bd5252a000d585aabc340faad',
      columnNames: ['tags_id'],
      isUnique: false,
    });
    await schema.addForeignKey('series', {
      name: 'series_owner',
      columnNames: ['owner_id'],
      referencedTableName: 'people',
      referencedColumnNames: ['id'],
      onDelete: 'SET NULL',
      onUpdate: 'NO ACTION',
    });
    await schema.addForeignKey('series_dates', {
      name: 'series_dates_series',
      columnNames: ['series_id'],
      referencedTableName: 'series',
      referencedColumnNames: ['id'],
      onDelete: 'CASCADE',
      onUpdate: 'NO ACTION',
    });
    await schema.addForeignKey('series_dates', {
      name: 'series_dates_event',
      columnNames: ['event_id'],
      referencedTableName: 'events',
      referencedColumnNames: ['id'],
      onDelete: 'SET NULL',
      onUpdate: 'NO ACTION',
    });
    await schema.addForeignKey('series_tags', {
      name: 'FK_4557f375ff0520b57705389ec99',
      columnNames: ['series_id'],
      referencedTableName: 'series',
      referencedColumnNames: ['id'],
      onDelete: 'CASCADE',
      onUpdate: 'CASCADE',
    });
    await schema.addForeignKey('series_tags', {
      name: 'FK_4bd5252a000d585aabc340faad1',
      columnNames: ['tags_id'],
      referencedTableName: 'tags',
      referencedColumnNames: ['id'],
      onDelete: 'CASCADE',
      onUpdate: 'CASCADE',
    });
  }
}
