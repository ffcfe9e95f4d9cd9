import { type DynamicModule, Module } from '@nestjs/common';
import { TypeOrmModule, type TypeOrmModuleOptions } from '@nestjs/typeorm';
import { Settings } from '../config/settings';
import { connect } from './connect';
import { migrate } from './migrate';
import { type MigrationClass, migrationsWith } from './migrations';

type Options = TypeOrmModuleOptions & { settings: Settings; added?: MigrationClass[] };

const ADDED_MIGRATIONS = Symbol('added migrations');

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [Settings, { token: ADDED_MIGRATIONS, optional: true }],
      useFactory: (settings: Settings, added?: MigrationClass[]): Options => ({
        settings,
        added,
        autoLoadEntities: true,
        toRetry: () => false,
      }),
      dataSourceFactory: async (options) => {
        const { settings, added, entities } = options as Options;
        await migrate(settings.DATABASE_URL, migrationsWith(added));
        return connect(settings.DATABASE_URL, 'serve', { entities }, settings.DATABASE_POOL_SIZE);
      },
    }),
  ],
})
export class DatabaseModule {}

/** Hands a project's own migrations to `DatabaseModule`. */
@Module({})
export class AddedMigrationsModule {
  static register(migrations: MigrationClass[]): DynamicModule {
    const providers = [{ provide: ADDED_MIGRATIONS, useValue: migrations }];
    return { module: AddedMigrationsModule, global: true, providers, exports: providers };
  }
}
