export { checkExposure, type HttpOptions, serveOverHttp } from "./http/index.ts";
export { Shelf } from "./shelf.ts";
export { serveOverStdio } from "./stdio.ts";
export { watchCatalog } from "./watch.ts";
