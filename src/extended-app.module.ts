import { type DynamicModule, Module, type ModuleMetadata } from '@nestjs/common';
import { AppModule } from './app.module';
import { AddedMigrationsModule } from './database/database.module';
import type { MigrationClass } from './database/migrations';

/** What a project of its own adds to the service. */
export interface Additions {
  modules?: ModuleMetadata['imports'];
  migrations?: MigrationClass[];
}

/** `AppModule` with a project's own modules and migrations. */
@Module({ imports: [AppModule] })
export class ExtendedAppModule {
  static register({ modules = [], migrations = [] }: Additions): DynamicModule {
    return { module: ExtendedAppModule, imports: [AddedMigrationsModule.register(migrations), ...modules] };
  }
}
