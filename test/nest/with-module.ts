import { Module, type ModuleMetadata } from '@nestjs/common';
import { AppModule } from '../../src/app.module';
import { Site } from '../support/site';

/** The application with a team's own module added, which knows Nest and nothing of this project. */
export function appWith(metadata: ModuleMetadata) {
  @Module(metadata)
  class TeamModule {}
  @Module({ imports: [AppModule, TeamModule] })
  class Root {}
  return Root;
}

export async function startWith(metadata: ModuleMetadata, env = {}) {
  return (await Site.create({ LOG_LEVEL: 'silent', ...env })).start({}, {}, appWith(metadata));
}
