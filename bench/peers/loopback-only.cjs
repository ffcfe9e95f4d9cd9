// Binds the peers to loopback. Both would otherwise listen on every address, and let anyone write.
const { Server } = process.getBuiltinModule('node:net');

const { listen } = Server.prototype;
Server.prototype.listen = function (port, ...rest) {
  return listen.call(
    this,
    port,
    '127.0.0.1',
    rest.find((argument) => typeof argument === 'function'),
  );
};
