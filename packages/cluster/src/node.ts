export { connect } from "./dispatch";
export { type ServeOptions, serve } from "./serve";
