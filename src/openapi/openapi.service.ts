import { type INestApplication, Injectable, NotFoundException } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { Hook, Hooks } from '../common/hooks';
import { packageVersion } from '../common/package-version';
import { Settings } from '../config/settings';
import { ADDED_BY, type AddedField, type FieldHook } from '../http/added-fields';
import { SETTING_PREFIX } from '../http/api-docs';
import { ErrorDto, InvalidFieldsDto } from './error.dto';
import { addSharedParts } from './shared-parts';

const INTRODUCTION = `Publish coding events, find them, and join them.

To start, open **POST /api/events**, press **Try it out**, then **Execute**. If this service has tokens on,
first press **Authorize** and paste one: \`coding-events token USER\` prints it.

Dates come back as they were sent, and are never shifted. Field names in a request match in any letter case.
\`/events\` and \`/tags\` also work without \`/api\`, and HEAD works wherever GET does.`;

@Injectable()
export class OpenApiService {
  private app?: INestApplication;
  private built?: OpenAPIObject;

  constructor(
    private readonly settings: Settings,
    private readonly hooks: Hooks,
  ) {}

  describe(app: INestApplication): void {
    this.app = app;
  }

  /** Built when it is first asked for, to keep the start quick. */
  document(): OpenAPIObject {
    return (this.built ??= this.build());
  }

  private build(): OpenAPIObject {
    if (!this.app) throw new NotFoundException('only an application from createApp() describes itself');
    const outline = new DocumentBuilder()
      .setTitle('Coding Events API')
      .setDescription(INTRODUCTION)
      .setVersion(packageVersion())
      .addServer(new URL(this.settings.PUBLIC_URL ?? 'http://localhost').pathname)
      .addTag('Events', 'Create, find, change and delete events.')
      .addTag('Tags', 'Topics, and the events that have them.')
      .addTag('Members', 'Join an event or its waiting list. These routes need tokens to be on.')
      .addTag('Series', 'Events that repeat.')
      .addTag('Drafts', 'Events and series that are not public yet.')
      .addTag('Followers', 'Announce an event to those who follow the group.')
      .addTag('People', 'For admins: trust, suspension and cleaning up.')
      .addTag('Changes', 'The log of changes, its stream, and webhooks.')
      .addTag('Mail', 'Messages to members, stopping mail, and signing in by mail.')
      .addTag('Files', 'Calendars and sheets, out and in.')
      .addTag('Sources', 'Calendars and sheets that the service follows.')
      .addTag('Sandbox', 'Tokens, mail and a reset, for the tests of a client.')
      .addTag('Service', 'Health and documentation.')
      .addBearerAuth()
      .build();
    const document = SwaggerModule.createDocument(this.app, outline, {
      extraModels: [ErrorDto, InvalidFieldsDto],
      operationIdFactory: (controller, method) => `${controller.replace(/Controller$/, '')}_${method}`,
    });
    // A module that has been deleted leaves no empty section.
    const operations = Object.values(document.paths).flatMap(
      (path) => Object.values(path) as { tags?: string[] }[],
    );
    document.tags = document.tags?.filter(({ name }) => operations.some(({ tags }) => tags?.includes(name)));
    addSharedParts(document);
    for (const operation of operations) this.addParametersOfModules(operation);
    for (const schema of Object.values(document.components?.schemas ?? {})) this.addFieldsOfModules(schema);
    return JSON.parse(JSON.stringify(document), (_key, value: unknown) =>
      this.withSetting(value),
    ) as OpenAPIObject;
  }

  private addFieldsOfModules(schema: object): void {
    for (const field of this.takeAddedTo(schema))
      (schema as { properties: Record<string, object> }).properties[field.name] = field.schema;
  }

  private addParametersOfModules(operation: object): void {
    for (const { name, schema } of this.takeAddedTo(operation)) {
      const { description } = schema as { description?: string };
      (operation as { parameters: object[] }).parameters.push({
        name,
        in: 'query',
        required: false,
        description,
        schema,
      });
    }
  }

  /** Removes the `ADDED_BY` key from a part of the document, and returns what the modules add in its place. */
  private takeAddedTo(part: { [ADDED_BY]?: string }): AddedField[] {
    const name = part[ADDED_BY];
    if (!name) return [];
    delete part[ADDED_BY];
    const hook: FieldHook = new Hook(name);
    return this.hooks.of(hook).map(({ options }) => options);
  }

  private withSetting(value: unknown): unknown {
    const isSetting = typeof value === 'string' && value.startsWith(SETTING_PREFIX);
    return isSetting ? this.settings[value.slice(SETTING_PREFIX.length) as keyof Settings] : value;
  }
}
