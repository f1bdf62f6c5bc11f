package web

import "github.com/gin-gonic/gin"

// mountMedia adds uploading and fetching files.
func (p *Pages) mountMedia(_ *gin.Engine, _, _ func(path string, h handler)) {}
