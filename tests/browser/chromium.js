// Drives the Chromium on PATH over its debugging pipe.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const FLAGS = [
  "--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-quic", "--no-first-run",
  "--disable-background-networking", "--disable-component-update", "--disable-sync",
  ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
];

export class Browser {
  /** Keeps its profile and its downloads in `folder`. */
  static async start(folder) {
    const browser = new Browser(folder);
    await browser.send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: folder, eventsEnabled: true });
    const { targetId } = await browser.send("Target.createTarget", { url: "about:blank" });
    browser.session = (await browser.send("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    for (const domain of ["Page", "Runtime", "Log", "Network"]) await browser.send(`${domain}.enable`);
    return browser;
  }

  constructor(folder) {
    Object.assign(this, { folder, sent: 0, complaints: [] });
    const profile = `--user-data-dir=${join(folder, "profile")}`;
    this.child = spawn("chromium", [...FLAGS, profile], { stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"] });
    let unread = "";
    this.child.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (unread + text).split("\0");
      unread = messages.pop();
      messages.forEach((message) => this.receive(JSON.parse(message)));
    });
  }

  receive(message) {
    const { id, method, params } = message;
    const request = method === "Network.requestWillBeSent" && params.request.url;
    const foreign = request && request !== this.url && !/^(data|blob):/.test(request);
    const logged = ["Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Page.javascriptDialogOpening"].includes(method)
      || (method === "Log.entryAdded" && params.entry.level === "error");
    if (foreign || logged) this.complaints.push(JSON.stringify(params));
    if (method === "Browser.downloadProgress" && params.state === "completed") this.child.emit("downloaded");
    this.child.emit(id ? `reply ${id}` : method, message);
  }

  async send(method, params = {}) {
    const id = ++this.sent;
    this.child.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.session })}\0`);
    const [{ result, error }] = await once(this.child, `reply ${id}`);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  }

  async open(path, width = 1280) {
    this.url = pathToFileURL(path).href;
    await this.send("Emulation.setDeviceMetricsOverride", { width, height: 900, deviceScaleFactor: 1, mobile: false });
    await Promise.all([once(this.child, "Page.loadEventFired"), this.send("Page.navigate", { url: this.url })]);
  }

  /** Runs a function in the page, once that has drawn what it had to. */
  async run(act, ...values) {
    const drawn = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))";
    const expression = `${drawn}.then(() => (${act})(...${JSON.stringify(values)}))`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", { expression, awaitPromise: true, returnByValue: true });
    if (exceptionDetails) throw new Error([result.description, ...this.complaints].join("\n"));
    return result.value;
  }

  text(selector) {
    return this.run((wanted) => document.querySelector(wanted).textContent, selector);
  }

  count(selector) {
    return this.run((wanted) => document.querySelectorAll(wanted).length, selector);
  }

  /** Gives a control a value, as a user would. */
  set(id, value) {
    return this.run((name, to) => {
      const control = Object.assign(document.getElementById(name), { value: to });
      for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
    }, id, value);
  }

  /** Sends a mouse event, some pixels to the right of an element's middle. */
  async mouse(type, id, { right = 0, ...rest } = {}) {
    const [x, y] = await this.run((name) => {
      document.getElementById(name).scrollIntoView({ block: "nearest" });
      const box = document.getElementById(name).getBoundingClientRect();
      return [box.x + box.width / 2, box.y + box.height / 2];
    }, id);
    await this.send("Input.dispatchMouseEvent", { type, x: x + right, y, button: "left", clickCount: 1, ...rest });
  }

  async click(id) {
    await this.mouse("mousePressed", id);
    await this.mouse("mouseReleased", id);
  }

  async press(id, key) {
    await this.run((name) => document.getElementById(name).focus(), id);
    await this.send("Input.dispatchKeyEvent", { type: "keyDown", key });
  }

  async download(id) {
    await Promise.all([once(this.child, "downloaded"), this.click(id)]);
  }

  async screenshot(path) {
    const [width, height] = await this.run(() => [innerWidth, document.documentElement.offsetHeight]);
    const clip = { x: 0, y: 0, width, height, scale: 1 };
    const { data } = await this.send("Page.captureScreenshot", { clip, captureBeyondViewport: true });
    writeFileSync(path, data, "base64");
  }

  async close() {
    this.child.stdio[3].end();
    await once(this.child, "exit");
  }
}
