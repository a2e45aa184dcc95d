// The GLSL of the part, its section and the build plate. Output colours have premultiplied alpha.

const HEAD = `#version 300 es
precision highp float;
`;

const CAMERA = `
uniform mat3 axes;
uniform vec3 eye;
uniform vec4 lens;
vec3 seen(vec3 point) { return (point - eye) * axes; }
vec4 project(vec3 at) { return vec4(at.xy * lens.xy, at.z * lens.z + lens.w, -at.z); }
`;

/** The ways in which the part's program colours what it draws. */
export const FINISH = { lit: 0, flat: 1, ink: 2, shadow: 3 };

export const PART = {
  vertex: `${HEAD}${CAMERA}
layout(location = 0) in vec3 position;
layout(location = 1) in vec4 color;
uniform float finish;
uniform vec4 plate;
uniform vec4 section;
out float beyond;
out vec3 at;
out vec4 base;
out float height;
void main() {
  vec3 point = position;
  beyond = dot(section, vec4(point, 1.0));
  height = point.z - plate.z;
  if (finish == ${FINISH.shadow}.0) point = vec3(point.xy + height * vec2(0.32, 0.2), plate.z);
  at = seen(point);
  base = color;
  gl_Position = project(at);
}`,
  // The lights are those of the PNG exporter, so a part looks the same in both.
  fragment: `${HEAD}
uniform float finish;
uniform float top;
in float beyond;
in vec3 at;
in vec4 base;
in float height;
out vec4 result;
void main() {
  vec3 normal = normalize(cross(dFdx(at), dFdy(at)));
  if (beyond > 0.0) discard;
  float strongest = max(max(base.r, base.g), max(base.b, 0.01));
  vec4 color = base;
  if (finish == ${FINISH.lit}.0) {
    float energy = 0.3 + 0.1 * normal.y
      + 0.68 * max(dot(normal, vec3(-0.4, 0.45, 0.798)), 0.0)
      + 0.17 * max(dot(normal, vec3(0.8, -0.1, 0.59)), 0.0);
    // Less light reaches the bottom, which distinguishes a floor from a rim.
    energy *= mix(0.82, 1.08, clamp(height / top, 0.0, 1.0));
    float brightness = sqrt(energy);
    vec3 tint = mix(vec3(1.0), base.rgb / strongest, max(1.0 - brightness, 0.0) * 0.8);
    vec3 halfway = normalize(vec3(-0.4, 0.45, 0.798) - normalize(at));
    float glint = pow(max(dot(normal, halfway), 0.0), 24.0) * 0.07;
    color.rgb = min(base.rgb * tint * brightness + (1.0 - strongest) * 0.16 * energy + glint, 1.0);
  } else if (finish == ${FINISH.ink}.0) {
    color.rgb = strongest < 0.25 ? base.rgb + 0.36 : base.rgb * (base.rgb * 0.2 + 0.2);
    color.a *= 0.85;
  } else if (finish == ${FINISH.shadow}.0) {
    color = vec4(0.02, 0.04, 0.1, 0.13);
  }
  result = vec4(color.rgb * color.a, color.a);
}`,
};

/** The section plane: the rectangle from `least` to `most`, hatched where it is inside the part. */
export const CAP = {
  vertex: `${HEAD}${CAMERA}
uniform vec3 least;
uniform vec3 most;
uniform int axis;
out vec2 across;
out float diagonal;
void main() {
  across = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  vec3 point = mix(least, most, axis == 0 ? across.xxy : across.xyy);
  diagonal = dot(point - least, vec3(1.0)) / distance(least, most);
  gl_Position = project(seen(point));
}`,
  fragment: `${HEAD}
uniform bool isInside;
in vec2 across;
in float diagonal;
out vec4 result;
void main() {
  float stripes = 64.0 * diagonal;
  float hatch = 1.0 - min(abs(fract(stripes) - 0.5) / fwidth(stripes), 1.0);
  vec2 inset = min(across, 1.0 - across) / fwidth(across);
  float border = 1.0 - smoothstep(1.0, 2.0, min(inset.x, inset.y));
  vec3 color = vec3(0.91, 0.36, 0.33);
  float alpha = isInside ? 1.0 : mix(0.04, 0.55, border);
  result = vec4(color * (isInside ? 1.0 - 0.3 * hatch : alpha), alpha);
}`,
};

/** `plate` is the middle of the disc that is drawn, and its radius. */
export const PLATE = {
  vertex: `${HEAD}${CAMERA}
uniform vec4 plate;
out vec2 across;
void main() {
  across = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
  gl_Position = project(seen(vec3(plate.xy + across * plate.w, plate.z)));
}`,
  fragment: `${HEAD}
uniform vec4 plate;
uniform float spacing;
in vec2 across;
out vec4 result;
float grid(vec2 cells) {
  vec2 pixel = fwidth(cells);
  vec2 lines = 1.0 - min(abs(fract(cells + 0.5) - 0.5) / pixel, 1.0);
  // Lines that crowd together fade rather than shimmer.
  lines *= 1.0 - smoothstep(0.1, 0.5, pixel);
  return max(lines.x, lines.y);
}
void main() {
  vec2 point = plate.xy + across * plate.w;
  vec4 color = vec4(0.48, 0.53, 0.62, max(0.22 * grid(point / spacing), 0.42 * grid(point / spacing / 5.0)));
  vec2 axis = 1.0 - min(abs(point) / fwidth(point) / 1.3, 1.0);
  color = mix(color, vec4(0.9, 0.3, 0.3, 0.7), axis.y);
  color = mix(color, vec4(0.25, 0.7, 0.4, 0.7), axis.x);
  color.a *= 1.0 - smoothstep(0.35, 1.0, length(across));
  result = vec4(color.rgb * color.a, color.a);
}`,
};
