import { TypeOrmModule } from '@nestjs/typeorm';
import {
  Column,
  DataSource,
  DeleteDateColumn,
  Entity,
  Index,
  JoinColumn,
  JoinTable,
  ManyToMany,
  OneToOne,
  PrimaryGeneratedColumn,
  UpdateDateColumn,
  VersionColumn,
} from 'typeorm';
import { draftSteps } from '../../src/database/drafting/draft-migration';
import { MIGRATIONS } from '../../src/database/migrations';
import { Migration } from '../../src/database/migrations/schema';
import { CodingEvent } from '../../src/events/event.entity';
import { Tag } from '../../src/tags/tag.entity';
import { appWith } from '../nest/with-module';
import { onCleanup } from '../support/cleanup';
import { Site } from '../support/site';

@Entity()
class Sponsor {
  @PrimaryGeneratedColumn('uuid')
  id: string;

  @Index()
  @Column({ default: 'new' })
  displayName: string;

  @Column({ unique: true, length: 20 })
  code: string;

  @Column('simple-json', { nullable: true })
  extras: object;

  @Column('decimal', { precision: 8, scale: 2, default: 0 })
  amount: string;

  @Column({ nullable: true })
  paidAt: Date;

  @OneToOne(() => CodingEvent)
  @JoinColumn({ name: 'mainEventId' })
  mainEvent: CodingEvent;

  @Column({ nullable: true })
  mainEventId: number;

  @ManyToMany(() => Tag)
  @JoinTable()
  topics: Tag[];

  @UpdateDateColumn()
  updatedAt: Date;

  @DeleteDateColumn()
  deletedAt: Date;

  @VersionColumn()
  version: number;
}

const root = appWith({ imports: [TypeOrmModule.forFeature([Sponsor])] });
const open = async (site: Site) => (await site.start({}, {}, root)).app.get(DataSource);

it('drafts a migration on SQLite after which any database agrees with the entities', async () => {
  const steps = await draftSteps(await open(await Site.create({}, 'sqlite')));
  class Sponsors1900000000000 extends Migration {
    change = new Function('schema', `return (async () => { ${steps.join('')} })()`) as () => Promise<void>;
  }
  MIGRATIONS.push(Sponsors1900000000000);
  onCleanup(() => MIGRATIONS.pop());

  const database = await open(await Site.create());
  expect((await database.driver.createSchemaBuilder().log()).upQueries.map(({ query }) => query)).toEqual([]);
  const topics = [await database.manager.save(Tag, { name: 'Go', foldedName: 'go' })];
  const paidAt = new Date('2031-01-14T18:30:00Z');
  await database.manager.save(Sponsor, { code: '🦀', extras: { a: 1 }, paidAt, topics });
  expect(await database.manager.find(Sponsor, { relations: { topics: true } })).toMatchObject([
    { displayName: 'new', code: '🦀', extras: { a: 1 }, paidAt, topics, version: 1 },
  ]);
});

it('leaves what may lose data to the developer', async () => {
  const site = await Site.create({}, 'sqlite');
  const database = (await site.start()).app.get(DataSource);
  await site.sql('ALTER TABLE people RENAME COLUMN email TO address');
  expect((await draftSteps(database)).filter((step) => step.includes('people'))).toEqual([
    expect.stringContaining("addColumns('people', [ schema.column('email'"),
    expect.stringMatching(/^DECIDE.*dropping people.address/),
    "await schema.dropColumn('people', 'address');",
  ]);
});
