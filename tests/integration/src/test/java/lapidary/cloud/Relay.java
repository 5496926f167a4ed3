package lapidary.cloud;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.atomic.AtomicBoolean;
import lapidary.harness.Core;

/** The address of a shard whose first request goes to one core, and all later ones to another. */
final class Relay implements AutoCloseable {
  private static final String PATH = "/solr/relay";

  private final HttpServer server;
  private final AtomicBoolean isFirst = new AtomicBoolean(true);

  Relay(Core first, String laterUrl) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        PATH, exchange -> forward(exchange, isFirst.getAndSet(false) ? first.url() : laterUrl));
    server.start();
  }

  String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort() + PATH;
  }

  private static void forward(HttpExchange exchange, String coreUrl) throws IOException {
    URI target = URI.create(coreUrl + exchange.getRequestURI().toString().substring(PATH.length()));
    HttpURLConnection core = (HttpURLConnection) target.toURL().openConnection();
    core.setDoOutput(true);
    core.setRequestProperty("Content-Type", exchange.getRequestHeaders().getFirst("Content-Type"));
    exchange.getRequestBody().transferTo(core.getOutputStream());
    int status = core.getResponseCode();
    try (InputStream body = status == 200 ? core.getInputStream() : core.getErrorStream()) {
      exchange.getResponseHeaders().add("Content-Type", core.getContentType());
      exchange.sendResponseHeaders(status, 0);
      body.transferTo(exchange.getResponseBody());
    } finally {
      exchange.close();
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
