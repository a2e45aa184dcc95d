// Drawing a shape on its build plate with WebGL 2.

import { CAP, FINISH, PART, PLATE } from "./shaders.js";

/** @import { Shape } from "../api.js" */
/** @import { Camera } from "./camera.js" */
/** @import { Plane } from "./section.js" */

export class Renderer {
  #gl;
  #part;
  #plate;
  #cap;
  #layout;
  #buffers;
  /** @type {Shape | undefined} The shape that the buffers hold. */
  #loaded;

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.#gl = gl;
    this.#part = link(gl, PART);
    this.#plate = link(gl, PLATE);
    this.#cap = link(gl, CAP);
    this.#layout = gl.createVertexArray();
    this.#buffers = {
      positions: gl.createBuffer(),
      colors: gl.createBuffer(),
      indices: gl.createBuffer(),
    };
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
    gl.enable(gl.POLYGON_OFFSET_FILL);
  }

  /**
   * @param {Shape} shape
   * @param {Camera} camera
   * @param {number} spacing Millimetres between the lines of the plate.
   * @param {Plane} [section]
   */
  draw(shape, camera, spacing, section) {
    const gl = this.#gl;
    if (shape !== this.#loaded) this.#load(shape);
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    const [eye, floor] = [camera.eye(), Math.min(shape.min[2], 0)];
    const use = (/** @type {WebGLProgram} */ program) => {
      const uniform = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
      gl.useProgram(program);
      gl.uniformMatrix3fv(uniform("axes"), false, camera.axes().flat());
      gl.uniform3fv(uniform("eye"), eye);
      gl.uniform4fv(uniform("lens"), camera.lens(width / height, shape));
      gl.uniform4f(
        uniform("plate"),
        camera.target[0],
        camera.target[1],
        floor,
        0.5 * camera.distance,
      );
      gl.uniform1f(uniform("spacing"), spacing);
      gl.uniform1f(uniform("top"), shape.max[2] - floor || 1);
      gl.uniform4fv(uniform("section"), equationOf(section));
    };
    gl.viewport(0, 0, width, height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);

    // The plate hides nothing, so the part can be looked at from below.
    gl.disable(gl.DEPTH_TEST);
    use(this.#plate);
    gl.bindVertexArray(null);
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);

    use(this.#part);
    gl.bindVertexArray(this.#layout);
    if (eye[2] > floor) this.#drawShadow(shape, !section);
    if (!shape.flat) gl.enable(gl.DEPTH_TEST);
    for (const draw of shape.draws) if (draw.style === "solid") this.#drawPart(draw);
    if (section) this.#drawCut(shape, section, use);
    for (const draw of shape.draws) if (draw.style !== "solid") this.#drawPart(draw);
  }

  /**
   * Fills the cut. A ray meets the plane inside a body if it crosses more back than front faces of
   * what is left, or fewer, so the stencil counts them.
   * @param {Shape} shape
   * @param {Plane} plane
   * @param {(program: WebGLProgram) => void} use
   */
  #drawCut(shape, { axis, offset }, use) {
    const gl = this.#gl;
    gl.clear(gl.STENCIL_BUFFER_BIT);
    gl.enable(gl.STENCIL_TEST);
    gl.disable(gl.DEPTH_TEST);
    gl.colorMask(false, false, false, false);
    gl.stencilFunc(gl.ALWAYS, 0, 0xff);
    gl.stencilOpSeparate(gl.FRONT, gl.KEEP, gl.KEEP, gl.DECR_WRAP);
    gl.stencilOpSeparate(gl.BACK, gl.KEEP, gl.KEEP, gl.INCR_WRAP);
    for (const draw of shape.draws)
      if (!draw.ghost && (draw.style === "solid" || draw.style === "glass"))
        this.#elements(draw, FINISH.flat);
    gl.colorMask(true, true, true, true);
    gl.enable(gl.DEPTH_TEST);

    use(this.#cap);
    const uniform = (/** @type {string} */ name) => gl.getUniformLocation(this.#cap, name);
    const margin = 0.04 * Math.hypot(...shape.max.map((most, at) => most - shape.min[at]));
    gl.uniform3fv(uniform("least"), shape.min.map((it) => it - margin).with(axis, offset));
    gl.uniform3fv(uniform("most"), shape.max.map((it) => it + margin).with(axis, offset));
    gl.uniform1i(uniform("axis"), axis);
    gl.bindVertexArray(null);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.KEEP);
    for (const isInside of [true, false]) {
      gl.stencilFunc(isInside ? gl.NOTEQUAL : gl.EQUAL, 0, 0xff);
      gl.depthMask(isInside);
      gl.uniform1i(uniform("isInside"), Number(isInside));
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
    gl.disable(gl.STENCIL_TEST);
    gl.clear(gl.STENCIL_BUFFER_BIT);
    use(this.#part);
    gl.bindVertexArray(this.#layout);
  }

  /** @param {Shape} shape */
  #load(shape) {
    const gl = this.#gl;
    /** @type {(target: number, name: "positions" | "colors" | "indices") => void} */
    const upload = (target, name) => {
      gl.bindBuffer(target, this.#buffers[name]);
      gl.bufferData(target, shape[name], gl.STATIC_DRAW);
    };
    gl.bindVertexArray(this.#layout);
    upload(gl.ARRAY_BUFFER, "positions");
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    upload(gl.ARRAY_BUFFER, "colors");
    gl.vertexAttribPointer(1, 4, gl.UNSIGNED_BYTE, true, 0, 0);
    upload(gl.ELEMENT_ARRAY_BUFFER, "indices");
    gl.enableVertexAttribArray(0);
    gl.enableVertexAttribArray(1);
    this.#loaded = shape;
  }

  /**
   * The shadow: the solids, flattened onto the plate. The stencil lets each pixel be darkened only once.
   * @param {Shape} shape
   * @param {boolean} isClosed Then half of the faces cast all of it.
   */
  #drawShadow(shape, isClosed) {
    const gl = this.#gl;
    gl.enable(gl.STENCIL_TEST);
    if (isClosed) gl.enable(gl.CULL_FACE);
    gl.stencilFunc(gl.EQUAL, 0, 2);
    gl.stencilMask(2);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.INVERT);
    for (const draw of shape.draws) if (draw.style === "solid") this.#elements(draw, FINISH.shadow);
    gl.stencilMask(0xff);
    gl.disable(gl.CULL_FACE);
    gl.disable(gl.STENCIL_TEST);
  }

  /** @param {Shape["draws"][number]} draw */
  #drawPart(draw) {
    const gl = this.#gl;
    // Solids get a depth offset, for the lines and highlights that lie on them.
    gl.depthMask(draw.style === "solid");
    gl.polygonOffset(draw.style === "solid" ? 1 : 0, draw.style === "solid" ? 2 : 0);
    if (draw.style === "region") {
      gl.enable(gl.STENCIL_TEST);
      gl.colorMask(false, false, false, false);
      gl.stencilFunc(gl.ALWAYS, 0, 1);
      gl.stencilOp(gl.KEEP, gl.KEEP, gl.INVERT);
      this.#elements(draw, FINISH.flat);
      gl.colorMask(true, true, true, true);
      gl.stencilFunc(gl.EQUAL, 1, 1);
      gl.stencilOp(gl.KEEP, gl.ZERO, gl.ZERO);
      this.#elements(draw, FINISH.flat);
      gl.disable(gl.STENCIL_TEST);
    } else if (draw.style === "glass") {
      gl.enable(gl.CULL_FACE);
      for (const hidden of [gl.FRONT, gl.BACK]) {
        gl.cullFace(hidden);
        this.#elements(draw, FINISH.lit);
      }
      gl.disable(gl.CULL_FACE);
    } else {
      this.#elements(draw, draw.style === "lines" ? FINISH.ink : FINISH.lit);
    }
  }

  /**
   * @param {Shape["draws"][number]} draw
   * @param {number} finish
   */
  #elements({ style, start, count }, finish) {
    const gl = this.#gl;
    gl.uniform1f(gl.getUniformLocation(this.#part, "finish"), finish);
    gl.drawElements(style === "lines" ? gl.LINES : gl.TRIANGLES, count, gl.UNSIGNED_INT, 4 * start);
  }
}

/**
 * @param {Plane | undefined} plane
 * @returns {number[]} Its product with a point is positive where that is cut away.
 */
function equationOf(plane) {
  if (!plane) return [0, 0, 0, -1];
  return [0, 0, 0, -plane.side * plane.offset].with(plane.axis, plane.side);
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {{vertex: string, fragment: string}} sources
 * @returns {WebGLProgram}
 */
function link(gl, { vertex, fragment }) {
  const program = gl.createProgram();
  for (const [stage, source] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ])) {
    const shader = gl.createShader(stage);
    if (!shader) continue;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    console.error(gl.getProgramInfoLog(program));
  return program;
}
