// The baseline for start-up time. It sets up the core packages and does nothing else.
const { Module, ValidationPipe } = require('@nestjs/common');
const { ConfigModule } = require('@nestjs/config');
const { NestFactory } = require('@nestjs/core');
const { FastifyAdapter } = require('@nestjs/platform-fastify');
const { TypeOrmModule } = require('@nestjs/typeorm');

class EmptyModule {}
Module({
  imports: [ConfigModule.forRoot(), TypeOrmModule.forRoot({ type: 'sqlite', database: 'empty.sqlite' })],
})(EmptyModule);

NestFactory.create(EmptyModule, new FastifyAdapter(), { logger: false }).then((app) =>
  app.useGlobalPipes(new ValidationPipe()).listen(Number(process.argv[2]), '127.0.0.1'),
);
