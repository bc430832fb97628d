// saxen, a streaming XML parser, has no type declarations. These cover the part of it that shimmy uses.
declare module "saxen" {
  type Decode = (text: string) => string;
  export class Parser {
    on(
      event: "openTag",
      handler: (name: string, attributes: () => Record<string, string>, decode: Decode) => void,
    ): this;
    on(event: "closeTag" | "cdata", handler: (value: string) => void): this;
    on(event: "text", handler: (text: string, decode: Decode) => void): this;
    on(event: "error", handler: (error: Error) => void): this;
    write(xml: string): this;
    end(): void;
  }
}
